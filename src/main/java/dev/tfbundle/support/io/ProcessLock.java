package dev.tfbundle.support.io;

import dev.tfbundle.support.WorkerPool;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** An exclusive lock between processes. The system drops it when its holder dies. */
public final class ProcessLock implements Closeable {
  // POSIX drops a process's lock when any of its descriptors for the file is closed, so a
  // second holder in this process must be turned away before it opens the file.
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path file;
  private final FileChannel channel;

  private ProcessLock(Path file, FileChannel channel) {
    this.file = file;
    this.channel = channel;
  }

  /** The lock, or nothing if someone else holds it. The file's directory must exist. */
  public static Optional<ProcessLock> tryAcquire(Path lockFile) throws IOException {
    Path file = Disk.parent(lockFile).toRealPath().resolve(Disk.name(lockFile));
    if (!HELD.add(file)) {
      return Optional.empty();
    }
    FileChannel channel = null;
    boolean acquired = false;
    try {
      channel = FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
      acquired = channel.tryLock() != null;
      return acquired ? Optional.of(new ProcessLock(file, channel)) : Optional.empty();
    } finally {
      if (!acquired) {
        release(file, channel);
      }
    }
  }

  /** Waits for the lock, and calls {@code onWait} once if that is needed. */
  public static ProcessLock acquire(Path lockFile, Runnable onWait) throws IOException {
    Optional<ProcessLock> lock = tryAcquire(lockFile);
    if (lock.isEmpty()) {
      onWait.run();
    }
    while (lock.isEmpty()) {
      WorkerPool.sleep(Duration.ofMillis(50));
      lock = tryAcquire(lockFile);
    }
    return lock.get();
  }

  private static void release(Path file, @Nullable FileChannel channel) throws IOException {
    try {
      if (channel != null) {
        channel.close();
      }
    } finally {
      HELD.remove(file);
    }
  }

  @Override
  public void close() throws IOException {
    release(file, channel);
  }
}
