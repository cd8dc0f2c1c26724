package dev.tfbundle.support.io;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.function.Consumer;

/** Windows refuses a rename while a virus scanner or an indexer looks at the file. That passes. */
final class RenameRetry {
  private static final int RETRIES = 7;
  private static final Duration FIRST_PAUSE = Duration.ofMillis(10);

  /** One try at a rename. */
  interface Attempt {
    void run() throws IOException;
  }

  private RenameRetry() {}

  static void withRetries(Attempt rename, Consumer<Duration> pause) throws IOException {
    for (int retry = 0; retry < RETRIES; retry++) {
      try {
        rename.run();
        return;
      } catch (FileSystemException refused) {
        if (!mayPass(refused)) {
          throw refused;
        }
        pause.accept(FIRST_PAUSE.multipliedBy(1L << retry));
      }
    }
    rename.run();
  }

  // Java has no class of its own for a sharing violation.
  private static boolean mayPass(FileSystemException refused) {
    return refused instanceof AccessDeniedException
        || refused.getClass() == FileSystemException.class;
  }
}
