package dev.tfbundle.support.io;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.WorkerPool;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/** File operations that are bounded, atomic or ordered where the JDK's are not. */
public final class Disk {
  private Disk() {}

  public static byte[] read(Path file, int limit) {
    try (InputStream in = Files.newInputStream(file)) {
      // The size of a pipe is not known ahead, so the limit is checked twice.
      long size = Files.size(file);
      if (size > limit) {
        throw Limits.exceeded(file.toString(), limit);
      }
      byte[] expected = new byte[(int) size];
      int filled = fill(expected, in);
      int next = in.read();
      if (filled == size && next < 0) {
        return expected;
      }
      InputStream taken =
          new SequenceInputStream(
              new ByteArrayInputStream(expected, 0, filled),
              new ByteArrayInputStream(new byte[] {(byte) next}, 0, next < 0 ? 0 : 1));
      return read(new SequenceInputStream(taken, in), limit, file.toString());
    } catch (IOException e) {
      throw Failure.cannot("read " + file, e);
    }
  }

  public static byte[] read(InputStream in, int limit, String what) throws IOException {
    // A segmented buffer never holds two copies, so a refusal fits in a small heap.
    okio.Buffer buffer = new okio.Buffer();
    okio.Source source = okio.Okio.source(in);
    while (source.read(buffer, 8192) >= 0) {
      if (buffer.size() > limit) {
        throw Limits.exceeded(what, limit);
      }
    }
    return buffer.readByteArray();
  }

  /** Replaces a file so that a reader sees all of the old content or all of the new. */
  public static void replace(Path file, byte[] content) throws IOException {
    Path temporary = file.resolveSibling("." + uniqueName() + ".tmp");
    Files.createDirectories(parent(file));
    try {
      FileOutput.write(temporary, content);
      if (hasModes(file) && Files.exists(file)) {
        Files.setPosixFilePermissions(temporary, Files.getPosixFilePermissions(file));
      }
      FileOutput.sync(temporary);
      move(temporary, file);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  public static void move(Path from, Path to) throws IOException {
    Files.createDirectories(parent(to));
    RenameRetry.withRetries(
        () -> Files.move(from, to, StandardCopyOption.ATOMIC_MOVE), WorkerPool::sleep);
  }

  /**
   * Renames a finished file, so that after a power cut the name has the old content or all of the
   * new.
   */
  public static void commit(Path finished, Path name) throws IOException {
    FileOutput.sync(finished);
    move(finished, name);
    FileOutput.syncDirectory(parent(name));
  }

  /**
   * Renames in the map's order. If one fails, the earlier ones are undone. Ctrl-C waits for either.
   */
  public static void moveAllOrNone(Map<Path, Path> renames) throws IOException {
    Deque<Map.Entry<Path, Path>> done = new ArrayDeque<>();
    try (ShutdownHold hold = ShutdownHold.hold()) {
      try {
        for (Map.Entry<Path, Path> rename : renames.entrySet()) {
          move(rename.getKey(), rename.getValue());
          done.push(rename);
        }
      } catch (IOException e) {
        for (Map.Entry<Path, Path> rename : done) {
          move(rename.getValue(), rename.getKey());
        }
        throw e;
      }
    }
  }

  /** Gives a file a second name, which survives the removal of the first. */
  public static void linkOrCopy(Path existing, Path name) throws IOException {
    try {
      Files.createLink(name, existing);
    } catch (UnsupportedOperationException | FileSystemException noLinksHere) {
      Files.copy(existing, name);
    }
  }

  /** A directory's children in name order; none if it is not a directory. */
  public static List<Path> children(Path directory) {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> children = Files.list(directory)) {
      return children.sorted(Comparator.comparing(Disk::name)).toList();
    } catch (NoSuchFileException removedMeanwhile) {
      return List.of();
    } catch (IOException e) {
      throw Failure.cannot("list " + directory, e);
    }
  }

  /** Deletes a file or a tree, without following links. */
  public static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      for (Path child : children(path)) {
        delete(child);
      }
    }
    try {
      Files.deleteIfExists(path);
    } catch (AccessDeniedException e) {
      // Windows will not delete the read-only files that git writes.
      if (!path.toFile().setWritable(true)) {
        throw e;
      }
      Files.deleteIfExists(path);
    }
  }

  /**
   * Deletes a file if it is there, and the directories below {@code root} that this leaves empty.
   */
  public static void deleteWithEmptyParents(Path file, Path root) throws IOException {
    if (!Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS)
        && Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
      Files.delete(file);
    }
    for (Path parent = parent(file); !parent.equals(root); parent = parent(parent)) {
      try {
        if (Files.isDirectory(parent, LinkOption.NOFOLLOW_LINKS)) {
          Files.delete(parent);
        }
      } catch (FileSystemException stillInUse) {
        return;
      }
    }
  }

  /** A value that differs once the file is changed, replaced or deleted. */
  public static Object stamp(Path file) {
    // Anyone can set a modification time back, but not the time of the last change.
    boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
    try {
      return Files.readAttributes(file, unix ? "unix:size,ctime,ino" : "size,lastModifiedTime");
    } catch (IOException missing) {
      return Map.of();
    }
  }

  public static boolean hasModes(Path path) {
    return path.getFileSystem().supportedFileAttributeViews().contains("posix");
  }

  public static boolean isExecutable(Path file) throws IOException {
    return hasModes(file)
        && Files.getPosixFilePermissions(file).contains(PosixFilePermission.OWNER_EXECUTE);
  }

  public static void setMode(Path file, boolean executable) throws IOException {
    if (hasModes(file)) {
      Files.setPosixFilePermissions(
          file, PosixFilePermissions.fromString(executable ? "rwxr-xr-x" : "rw-r--r--"));
    }
  }

  public static String name(Path path) {
    Path name = path.getFileName();
    return name == null ? "" : name.toString();
  }

  public static Path parent(Path path) {
    Path parent = path.toAbsolutePath().getParent();
    return parent == null ? path : parent;
  }

  /** The way from {@code base} to {@code path}, with forward slashes on every system. */
  public static String relative(Path base, Path path) {
    return base.relativize(path).toString().replace(path.getFileSystem().getSeparator(), "/");
  }

  static String uniqueName() {
    return ProcessHandle.current().pid()
        + "-"
        + Long.toHexString(ThreadLocalRandom.current().nextLong());
  }

  /** The path with its links resolved; as it is, if it leads nowhere. */
  public static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException missing) {
      return path;
    }
  }

  // In steps, since the JDK reads through a native buffer as large as the request.
  private static int fill(byte[] bytes, InputStream in) throws IOException {
    int filled = 0;
    while (filled < bytes.length) {
      int count = in.read(bytes, filled, Math.min(1 << 16, bytes.length - filled));
      if (count < 0) {
        break;
      }
      filled += count;
    }
    return filled;
  }

  /** What a freshly made file system has at its top. Only root may list it. */
  public static boolean isLostAndFound(Path path) {
    return name(path).equals("lost+found") && Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS);
  }
}
