package dev.tfbundle.site.library;

import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;

/** Content that has been checked, and is open until this is closed. */
public record VerifiedContent(RandomAccessBytes bytes, Sha256 sha256, Closeable source)
    implements Closeable {
  public static VerifiedContent of(byte[] content) {
    return new VerifiedContent(RandomAccessBytes.of(content), Sha256.of(content), () -> {});
  }

  static VerifiedContent of(Path file, Sha256 sha256) throws IOException {
    FileBytes bytes = new FileBytes(file);
    return new VerifiedContent(bytes, sha256, bytes);
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
