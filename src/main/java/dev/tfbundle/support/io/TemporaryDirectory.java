package dev.tfbundle.support.io;

import dev.tfbundle.support.Failure;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A hidden directory for unfinished files. It goes when closed or on Ctrl-C; after a kill, the next
 * one made in the same place removes it.
 */
public final class TemporaryDirectory implements Closeable {
  private static final String PREFIX = ".bundle-tmp-";
  private static final String LOCK = "lock";
  private static final int ATTEMPTS = 20;
  private static final Set<Path> OPEN = ConcurrentHashMap.newKeySet();

  static {
    ShutdownHold.atTheEnd(() -> OPEN.forEach(TemporaryDirectory::remove));
  }

  private final Path directory;
  private final ProcessLock lock;
  private final AtomicLong names = new AtomicLong();

  private TemporaryDirectory(Path directory, ProcessLock lock) {
    this.directory = directory;
    this.lock = lock;
  }

  /**
   * In the system's directory for temporary files, which all users share, so for its owner only.
   */
  public static TemporaryDirectory inSystemDirectory() throws IOException {
    Path parent = Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();
    if (!Files.isDirectory(parent)) {
      Files.createDirectories(parent);
    }
    return Disk.hasModes(parent)
        ? in(
            parent,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")))
        : in(parent);
  }

  public static TemporaryDirectory in(Path parent, FileAttribute<?>... attributes)
      throws IOException {
    sweep(parent);
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Path directory = parent.resolve(PREFIX + Disk.uniqueName());
      OPEN.add(directory);
      Files.createDirectory(directory, attributes);
      // Another process's sweep may take the directory before it is locked.
      Optional<ProcessLock> lock = lockIfPresent(directory);
      if (lock.isPresent()) {
        if (Files.exists(directory.resolve(LOCK))) {
          return new TemporaryDirectory(directory, lock.get());
        }
        lock.get().close();
      }
    }
    throw new IOException("no temporary directory could be locked in " + parent);
  }

  /** Removes the scratch directories whose owners are gone. */
  public static void sweep(Path parent) {
    for (Path child : Disk.children(parent)) {
      if (Disk.name(child).startsWith(PREFIX)
          && Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
        try (ProcessLock abandoned = lockIfPresent(child).orElse(null)) {
          if (abandoned != null) {
            Disk.delete(child);
          }
        } catch (IOException | Failure anotherUsers) {
          // Not ours to remove, and no reason to fail this run.
        }
      }
    }
  }

  private static Optional<ProcessLock> lockIfPresent(Path directory) throws IOException {
    try {
      return ProcessLock.tryAcquire(directory.resolve(LOCK));
    } catch (NoSuchFileException removed) {
      return Optional.empty();
    }
  }

  /** A name that nothing uses yet. */
  public Path newPath() {
    return directory.resolve(Long.toString(names.incrementAndGet()));
  }

  private static void remove(Path directory) {
    for (int attempt = 0; attempt < ATTEMPTS && Files.exists(directory); attempt++) {
      try {
        Disk.delete(directory);
      } catch (IOException | Failure stillWritten) {
        // On Ctrl-C the workers are still adding files; go round again.
      }
    }
  }

  @Override
  public void close() throws IOException {
    lock.close();
    remove(directory);
    OPEN.remove(directory);
  }

  /** The directory and its lock file. */
  public List<Path> ownPaths() {
    return List.of(directory, directory.resolve(LOCK));
  }

  /**
   * False once a cleaner of old files has taken it, or the lock that keeps others from removing it.
   */
  public boolean isIntact() {
    return Files.exists(directory.resolve(LOCK));
  }
}
