package dev.tfbundle.support.io;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.zip.CRC32;

/** The size and hashes of some content, from one pass over it. */
public record ContentDigest(long size, long crc, Sha256 sha256) {
  // A bundle may hold many thousands of small files, so only a larger one gets a full buffer.
  private static final int FIRST_BUFFER_SIZE = 4 << 10;

  public static ContentDigest of(byte[] content) {
    Builder builder = new Builder();
    builder.update(content, 0, content.length);
    return builder.build();
  }

  public static ContentDigest of(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      return of(in);
    }
  }

  public static ContentDigest of(InputStream in) throws IOException {
    return copy(in, OutputStream.nullOutputStream());
  }

  public static ContentDigest copy(InputStream in, OutputStream out) throws IOException {
    Builder builder = new Builder();
    byte[] buffer = new byte[FIRST_BUFFER_SIZE];
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      builder.update(buffer, 0, count);
      out.write(buffer, 0, count);
      if (buffer.length == FIRST_BUFFER_SIZE && builder.size() >= FIRST_BUFFER_SIZE) {
        buffer = new byte[RandomAccessBytes.BUFFER_SIZE];
      }
    }
    return builder.build();
  }

  /** Takes content piece by piece. */
  public static final class Builder {
    private final MessageDigest sha256 = Sha256.newDigest();
    private final CRC32 crc = new CRC32();
    private long size;

    public void update(byte[] bytes, int offset, int length) {
      sha256.update(bytes, offset, length);
      crc.update(bytes, offset, length);
      size += length;
    }

    public long size() {
      return size;
    }

    public ContentDigest build() {
      return new ContentDigest(size, crc.getValue(), Sha256.of(sha256));
    }
  }
}
