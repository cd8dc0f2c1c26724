package dev.tfbundle.support.io;

import dev.tfbundle.support.WorkerPool;
import java.io.IOException;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;

/** Buffers output, and hashes each full buffer on a second thread while the next one fills. */
public final class HashingOutput extends OutputStream {
  private static final int BUFFER_SIZE = 256 << 10;
  // Hashing is the slower half, so enough is queued that it never waits to be woken.
  private static final int BUFFERS = 4;

  private final OutputStream out;
  private final MessageDigest digest = Sha256.newDigest();
  private final ExecutorService hasher = Executors.newSingleThreadExecutor();
  private final Queue<Future<byte[]>> hashing = new ArrayDeque<>();
  private byte[] filling = new byte[BUFFER_SIZE];
  private int filled;

  public HashingOutput(OutputStream out) {
    this.out = out;
  }

  @Override
  public void write(int value) throws IOException {
    write(new byte[] {(byte) value}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    int done = 0;
    while (done < length) {
      int step = Math.min(length - done, BUFFER_SIZE - filled);
      System.arraycopy(bytes, offset + done, filling, filled, step);
      filled += step;
      done += step;
      if (filled == BUFFER_SIZE) {
        drain();
      }
    }
  }

  private void drain() throws IOException {
    byte[] full = filling;
    int length = filled;
    hashing.add(hasher.submit(() -> digest.update(full, 0, length), full));
    filled = 0;
    out.write(full, 0, length);
    filling = hashing.size() < BUFFERS ? new byte[BUFFER_SIZE] : WorkerPool.await(hashing.remove());
  }

  /** The hash of all that was written. Call it once, after closing. */
  public Sha256 sha256() {
    hashing.forEach(WorkerPool::await);
    return Sha256.of(digest);
  }

  @Override
  public void close() throws IOException {
    try (out) {
      if (hashing.isEmpty()) {
        // A small file is not worth a thread.
        digest.update(filling, 0, filled);
        out.write(filling, 0, filled);
        filled = 0;
      } else if (filled > 0) {
        drain();
      }
    } finally {
      hasher.shutdown();
    }
  }
}
