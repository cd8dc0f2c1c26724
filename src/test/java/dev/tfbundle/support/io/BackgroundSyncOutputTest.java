package dev.tfbundle.support.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Failure;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackgroundSyncOutputTest {
  private static final byte[] LARGE = Zips.noise(17 << 20, 1);

  @TempDir Path directory;

  @Test
  void aLargeFileIsWrittenWhole() throws IOException {
    try (OutputStream out = new BackgroundSyncOutput(directory.resolve("a"))) {
      out.write(LARGE);
    }
    assertThat(Files.readAllBytes(directory.resolve("a"))).isEqualTo(LARGE);
  }

  @Test
  void aSyncThatFailedIsReportedOnClosing() throws IOException {
    Path file = directory.resolve("gone");
    OutputStream out = new BackgroundSyncOutput(file);
    Files.delete(file);
    out.write(LARGE);
    assertThatThrownBy(out::close).isInstanceOf(Failure.class).hasMessageContaining("gone");
  }
}
