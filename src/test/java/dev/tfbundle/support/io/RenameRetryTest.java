package dev.tfbundle.support.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;

class RenameRetryTest {
  private final List<Duration> pauses = new ArrayList<>();
  private final Deque<IOException> refusals = new ArrayDeque<>();

  private void rename() throws IOException {
    if (!refusals.isEmpty()) {
      throw refusals.remove();
    }
  }

  @Test
  void aPassingRefusalIsWaitedOut() throws IOException {
    refusals.add(new AccessDeniedException("a"));
    refusals.add(new FileSystemException("a", "b", "used by another process"));
    RenameRetry.withRetries(this::rename, pauses::add);
    assertThat(pauses).hasSize(2);
  }

  @Test
  void aLastingRefusalIsReportedSoon() {
    refusals.addAll(Collections.nCopies(100, new AccessDeniedException("a")));
    assertThatThrownBy(() -> RenameRetry.withRetries(this::rename, pauses::add))
        .isInstanceOf(AccessDeniedException.class);
    assertThat(pauses.stream().mapToLong(Duration::toMillis).sum()).isBetween(500L, 2000L);
  }

  @Test
  void aMissingFileIsNotWaitedFor() {
    refusals.add(new NoSuchFileException("a"));
    assertThatThrownBy(() -> RenameRetry.withRetries(this::rename, pauses::add))
        .isInstanceOf(NoSuchFileException.class);
    assertThat(pauses).isEmpty();
  }
}
