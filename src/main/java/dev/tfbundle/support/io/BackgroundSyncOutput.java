package dev.tfbundle.support.io;

import dev.tfbundle.support.WorkerPool;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;

/**
 * Syncs a large file to disk while it is being written, so that its final sync has little left to
 * wait for.
 */
public final class BackgroundSyncOutput extends OutputStream {
  private static final long BYTES_BETWEEN_SYNCS = 16 << 20;

  private final Path file;
  private final OutputStream out;
  private Future<?> syncing = CompletableFuture.completedFuture(true);
  private long unsynced;

  public BackgroundSyncOutput(Path file) throws IOException {
    this.file = file;
    this.out = FileOutput.open(file);
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    out.write(bytes, offset, length);
    unsynced += length;
    if (unsynced >= BYTES_BETWEEN_SYNCS && syncing.isDone()) {
      // The system reports a failed write to one sync only, so no result may be dropped.
      WorkerPool.await(syncing);
      syncing =
          WorkerPool.submitInBackground(
              () -> {
                FileOutput.sync(file);
                return file;
              });
      unsynced = 0;
    }
  }

  @Override
  public void close() throws IOException {
    try (out) {
      WorkerPool.await(syncing);
    }
  }
}
