package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.Digest;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;

/** A file to put in a zip: its content's digest, and its data ready to be copied as it is. */
public record ZipItem(
    Digest content, boolean executable, boolean deflated, long dataSize, Data data) {
  /** Opens the data when its turn comes. */
  public interface Data {
    InputStream open() throws IOException;
  }

  /** Deflated, unless that saves nothing. */
  public static ZipItem compressed(byte[] content) {
    ByteArrayOutputStream deflated = new ByteArrayOutputStream();
    try {
      Deflation.raw(new ByteArrayInputStream(content), content.length, deflated);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    byte[] data = deflated.toByteArray();
    return data.length >= content.length
        ? of(content)
        : new ZipItem(
            Digest.of(content), false, true, data.length, () -> new ByteArrayInputStream(data));
  }

  public static ZipItem of(byte[] content) {
    return new ZipItem(
        Digest.of(content), false, false, content.length, () -> new ByteArrayInputStream(content));
  }

  public static ZipItem of(Path file, Digest content, boolean executable) {
    return new ZipItem(
        content, executable, false, content.size(), () -> Files.newInputStream(file));
  }

  /** An entry of another zip, not recompressed. */
  public static ZipItem of(Path zip, PackageZip.Entry entry, boolean executable) {
    ZipMember member = entry.member();
    return new ZipItem(
        new Digest(member.size(), member.crc(), entry.sha256()),
        executable,
        member.deflated(),
        member.dataSize(),
        () -> Channels.newInputStream(Files.newByteChannel(zip).position(member.dataOffset())));
  }
}
