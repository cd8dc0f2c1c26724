package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** One entry of a zip. {@code name} is normalised, and {@code storedName} is as written. */
public record ZipEntryInfo(
    String name,
    String storedName,
    boolean deflated,
    long crc,
    long size,
    long headerOffset,
    long dataOffset,
    long dataSize,
    int mode) {
  public boolean executable() {
    return (mode & 0111) != 0;
  }

  public boolean isDirectory() {
    return storedName.endsWith("/");
  }

  /** The entry's bytes as they lie in the zip, still compressed. */
  public RandomAccessBytes data(RandomAccessBytes zip) throws IOException {
    return zip.slice(dataOffset, dataSize);
  }

  /** The entry's content. Reading stops with a failure as soon as it passes the declared size. */
  public InputStream open(RandomAccessBytes zip) throws IOException {
    InputStream data = data(zip).stream();
    return deflated ? new BoundedInflaterStream(data, this) : data;
  }

  /** Copies the content, and checks it against the declared size and CRC. */
  public ContentDigest copy(RandomAccessBytes zip, OutputStream out) throws IOException {
    try (InputStream in = open(zip)) {
      return check(ContentDigest.copy(in, out));
    }
  }

  ContentDigest check(ContentDigest content) {
    if (content.size() != size) {
      throw wrongSize();
    }
    if (content.crc() != crc) {
      throw ZipEntryNames.refuse(storedName, "is damaged: its CRC does not match");
    }
    return content;
  }

  Failure wrongSize() {
    return ZipEntryNames.refuse(storedName, "is not the " + size + " bytes that the zip declares");
  }
}
