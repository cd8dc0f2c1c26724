package dev.tfbundle.format.storage;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/** An extracted bundle or an installed directory. Links are listed, but never followed. */
public final class DirectoryBundleFiles implements BundleFiles {
  /** The empty file that installs take turns on. It is no part of the bundle. */
  public static final String INSTALL_LOCK = ".bundle-install.lock";

  private final Path root;
  private final SortedSet<String> paths = new TreeSet<>();

  DirectoryBundleFiles(Path root) throws IOException {
    this.root = root;
    list(root);
    if (paths.contains(INSTALL_LOCK) && Files.size(root.resolve(INSTALL_LOCK)) == 0) {
      paths.remove(INSTALL_LOCK);
    }
  }

  private void list(Path directory) {
    for (Path child : Disk.children(directory)) {
      if (directory.equals(root) && Disk.isLostAndFound(child) && !Files.isReadable(child)) {
        continue;
      }
      if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)) {
        list(child);
      } else {
        paths.add(Disk.relative(root, child));
      }
    }
  }

  private Path file(String path) {
    if (!paths.contains(path)) {
      throw new Failure(path + " is missing.");
    }
    if (!Files.isRegularFile(root.resolve(path), LinkOption.NOFOLLOW_LINKS)) {
      throw new Failure(path + " is a link or a special file.");
    }
    return root.resolve(path);
  }

  @Override
  public Path location() {
    return root;
  }

  @Override
  public SortedSet<String> paths() {
    return Collections.unmodifiableSortedSet(paths);
  }

  @Override
  public long size(String path) throws IOException {
    return Files.size(file(path));
  }

  @Override
  public ContentDigest copy(String path, OutputStream out) throws IOException {
    try (InputStream in = Files.newInputStream(file(path))) {
      return ContentDigest.copy(in, out);
    }
  }

  @Override
  public <T> T withRandomAccess(String path, Reading<T> reading) throws IOException {
    try (FileBytes bytes = new FileBytes(file(path))) {
      return reading.from(bytes);
    }
  }

  @Override
  public Optional<Boolean> isExecutable(String path) throws IOException {
    return Disk.hasModes(root) ? Optional.of(Disk.isExecutable(file(path))) : Optional.empty();
  }

  @Override
  public void close() {
    // Nothing stays open between reads.
  }
}
