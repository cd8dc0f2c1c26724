package dev.tfbundle.net;

import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.BulkInputStream;
import dev.tfbundle.support.io.FileOutput;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;

/**
 * A download that is read in order while further connections fetch the chunks ahead into a spool
 * file. Those connections never retry: what they cannot get is left to a plain {@link
 * ResumableDownload}, so every error and every recovery is that of a single connection.
 */
final class MultiRangeDownload extends BulkInputStream {
  /** The totals so far, and how many connections are delivering now. */
  record Reading(long nanos, long received, long waitedNanos, int flowing) {}

  /** Says how many connections to use. */
  interface Width {
    int after(Reading reading);
  }

  /** Opens the plain download, at the latest link if one is known. */
  interface Opener {
    ResumableDownload open(@Nullable HttpUrl link, long offset);
  }

  /** The spool's path, the permits that all downloads share, and the size of a range. */
  record Means(Path spool, Semaphore connections, int chunkBytes) {}

  private static final class Chunk {
    final long end;
    long filledTo;
    boolean running;
    boolean flowing;
    boolean dropped;

    Chunk(long start, long end) {
      this.filledTo = start;
      this.end = end;
    }
  }

  private static final int SPOOLED_CHUNKS = 16;
  private static final int FEWEST_CHUNKS_LEFT = 4;

  private final Opener opener;
  private final RangeRequest ranges;
  private final Means means;
  private final Width width;
  private final Reporter.Transfer transfer;
  private final Map<Long, Chunk> chunks = new HashMap<>();
  private @Nullable FileChannel spool;
  private @Nullable ResumableDownload plain;
  private ResumableDownload.@Nullable Divisible file;
  private long position;
  private long received;
  private long waitedNanos;
  private int running;
  private int flowing;
  private int tolerated = ConnectionTuner.WIDEST;

  MultiRangeDownload(
      Opener opener,
      RangeRequest ranges,
      Means means,
      Width width,
      long offset,
      Reporter.Transfer transfer) {
    this.opener = opener;
    this.ranges = ranges;
    this.means = means;
    this.width = width;
    this.position = offset;
    this.transfer = transfer;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    int inChunk = (int) Math.min(length, means.chunkBytes - position % means.chunkBytes);
    try {
      int spooled = readSpooled(into, offset, inChunk);
      return spooled != 0 ? spooled : readPlain(into, offset, inChunk);
    } catch (InterruptedException e) {
      throw WorkerPool.interrupted(e);
    }
  }

  /** Zero when the next bytes are for the plain download to bring. */
  private synchronized int readSpooled(byte[] into, int offset, int length)
      throws IOException, InterruptedException {
    while (file != null) {
      if (plain == null && position >= file.size()) {
        return -1;
      }
      startRanges(file);
      long index = position / means.chunkBytes;
      Chunk chunk = chunks.get(index);
      if (chunk != null && chunk.filledTo > position) {
        closePlain();
        int count =
            spool()
                .read(
                    ByteBuffer.wrap(
                        into, offset, (int) Math.min(length, chunk.filledTo - position)),
                    slot(position));
        position += count;
        transfer.progress(position, file.size());
        chunks.remove(index - 1);
        return count;
      }
      // While ranges run, one of them takes this chunk: a server may allow no further connection.
      if (plain != null || running == 0) {
        if (chunk != null) {
          chunk.dropped = true;
        }
        return 0;
      }
      wait();
    }
    return 0;
  }

  private int readPlain(byte[] into, int offset, int length) throws InterruptedException {
    ResumableDownload current = plain;
    if (current == null) {
      means.connections.acquire();
      current = opener.open(file == null ? null : file.url(), position);
    }
    synchronized (this) {
      plain = current;
    }
    long before = System.nanoTime();
    int count = current.readSome(into, offset, length);
    synchronized (this) {
      waitedNanos += System.nanoTime() - before;
      position += Math.max(0, count);
      received += Math.max(0, count);
      adopt(current.divisible());
    }
    return count;
  }

  private void adopt(ResumableDownload.@Nullable Divisible latest) {
    if (latest == null) {
      return;
    }
    if (file == null && latest.size() - position >= (long) FEWEST_CHUNKS_LEFT * means.chunkBytes) {
      file = latest;
    } else if (file != null && !latest.url().equals(file.url()) && latest.size() == file.size()) {
      // The ranges were refused for their expired link, and deserve a chance with the new one.
      file = latest;
      tolerated = ConnectionTuner.WIDEST;
    }
  }

  private void startRanges(ResumableDownload.Divisible whole) throws InterruptedException {
    int own = plain == null ? 0 : 1;
    int wanted =
        Math.min(
            tolerated,
            width.after(new Reading(System.nanoTime(), received, waitedNanos, flowing + own)));
    long current = position / means.chunkBytes;
    for (long index = current + own;
        wanted > 1
            && running + own < wanted
            && index < current + SPOOLED_CHUNKS
            && index * means.chunkBytes < whole.size();
        index++) {
      long start = index * means.chunkBytes;
      Chunk chunk =
          chunks.computeIfAbsent(
              index, unused -> new Chunk(start, Math.min(start + means.chunkBytes, whole.size())));
      if (chunk.running || chunk.filledTo == chunk.end) {
        continue;
      }
      // With a timeout, even of zero, a package that waits for its first connection comes first.
      if (!means.connections.tryAcquire(0, TimeUnit.SECONDS)) {
        return;
      }
      chunk.running = true;
      running++;
      long from = chunk.filledTo;
      Thread thread = new Thread(() -> fetch(whole, chunk, from), "bundle-range");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private void fetch(ResumableDownload.Divisible whole, Chunk chunk, long from) {
    RangeRequest.Ending ending = RangeRequest.Ending.REFUSED;
    try {
      ending = ranges.fetch(whole, from, chunk.end, (bytes, length) -> store(chunk, bytes, length));
    } finally {
      means.connections.release();
      finish(chunk, ending);
    }
  }

  private synchronized boolean store(Chunk chunk, byte[] bytes, int length) throws IOException {
    if (chunk.dropped) {
      return false;
    }
    ByteBuffer buffer = ByteBuffer.wrap(bytes, 0, length);
    while (buffer.hasRemaining()) {
      try {
        spool().write(buffer, slot(chunk.filledTo) + buffer.position());
      } catch (IOException e) {
        throw FileOutput.naming(means.spool, e);
      }
    }
    flowing += chunk.flowing ? 0 : 1;
    chunk.flowing = true;
    chunk.filledTo += length;
    received += length;
    notifyAll();
    return true;
  }

  private synchronized void finish(Chunk chunk, RangeRequest.Ending ending) {
    tolerated =
        switch (ending) {
          case WHOLE -> tolerated;
          case CUT -> tolerated - 1;
          // One below what the server allows, so that another package can still connect.
          case BUSY -> Math.min(tolerated, running + (plain == null ? 0 : 1) - 2);
          case REFUSED -> 1;
        };
    flowing -= chunk.flowing ? 1 : 0;
    chunk.flowing = false;
    chunk.running = false;
    running--;
    notifyAll();
  }

  /** The spool is a ring, so that its size does not grow with the file's. */
  private long slot(long filePosition) {
    return filePosition % ((long) SPOOLED_CHUNKS * means.chunkBytes);
  }

  private FileChannel spool() throws IOException {
    if (spool == null) {
      spool =
          FileChannel.open(
              means.spool,
              StandardOpenOption.CREATE_NEW,
              StandardOpenOption.READ,
              StandardOpenOption.WRITE,
              StandardOpenOption.DELETE_ON_CLOSE);
    }
    return spool;
  }

  private void closePlain() {
    if (plain != null) {
      plain.close();
      plain = null;
      means.connections.release();
    }
  }

  @Override
  public synchronized void close() throws IOException {
    closePlain();
    for (Chunk chunk : chunks.values()) {
      chunk.dropped = true;
    }
    if (spool != null) {
      spool.close();
    }
  }
}
