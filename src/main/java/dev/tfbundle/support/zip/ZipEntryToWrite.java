package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.ContentDigest;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file to put in a zip: its content's digest, and its data ready to be copied as it is. */
public record ZipEntryToWrite(
    ContentDigest content, boolean executable, boolean deflated, long dataSize, Data data) {
  /** Opens the data when its turn comes. */
  public interface Data {
    InputStream open() throws IOException;
  }

  /** Deflated, unless that saves nothing. */
  public static ZipEntryToWrite compressed(byte[] content) {
    ByteArrayOutputStream deflated = new ByteArrayOutputStream();
    try {
      Deflation.raw(new ByteArrayInputStream(content), content.length, deflated);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] data = deflated.toByteArray();
    return data.length >= content.length
        ? of(content)
        : new ZipEntryToWrite(
            ContentDigest.of(content),
            false,
            true,
            data.length,
            () -> new ByteArrayInputStream(data));
  }

  public static ZipEntryToWrite of(byte[] content) {
    return new ZipEntryToWrite(
        ContentDigest.of(content),
        false,
        false,
        content.length,
        () -> new ByteArrayInputStream(content));
  }

  public static ZipEntryToWrite of(Path file, ContentDigest content, boolean executable) {
    return new ZipEntryToWrite(
        content, executable, false, content.size(), () -> Files.newInputStream(file));
  }

  /** An entry of another zip, not recompressed. */
  public static ZipEntryToWrite of(Path zip, PackageZip.Entry entry, boolean executable) {
    ZipEntryInfo member = entry.member();
    return new ZipEntryToWrite(
        new ContentDigest(member.size(), member.crc(), entry.sha256()),
        executable,
        member.deflated(),
        member.dataSize(),
        () -> Channels.newInputStream(Files.newByteChannel(zip).position(member.dataOffset())));
  }
}
