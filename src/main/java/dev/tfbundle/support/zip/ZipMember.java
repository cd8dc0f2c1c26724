package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** One entry of a zip. {@code name} is normalised, and {@code storedName} is as written. */
public record ZipMember(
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
  public Bytes data(Bytes zip) throws IOException {
    return zip.slice(dataOffset, dataSize);
  }

  /** The entry's content. Reading stops with a failure as soon as it passes the declared size. */
  public InputStream open(Bytes zip) throws IOException {
    InputStream data = data(zip).stream();
    return deflated ? new BoundedInflaterStream(data, this) : data;
  }

  /** Copies the content, and checks it against the declared size and CRC. */
  public Digest copy(Bytes zip, OutputStream out) throws IOException {
    try (InputStream in = open(zip)) {
      return check(Digest.copy(in, out));
    }
  }

  Digest check(Digest content) {
    if (content.size() != size) {
      throw wrongSize();
    }
    if (content.crc() != crc) {
      throw EntryNames.refuse(storedName, "is damaged: its CRC does not match");
    }
    return content;
  }

  Failure wrongSize() {
    return EntryNames.refuse(storedName, "is not the " + size + " bytes that the zip declares");
  }
}
