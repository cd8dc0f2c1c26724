package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The directory being installed into. Everything is made aside, and then renamed into place. */
final class InstallDirectory implements Closeable {
  /** Writes a file's content, and says what it wrote. */
  interface Content {
    ContentDigest writeTo(OutputStream out) throws IOException;
  }

  /** A file to install, and the hash that it must turn out to have. */
  record NewFile(Sha256 sha256, boolean executable, Content content) {}

  private final Path root;
  private final Set<Path> unsynced = ConcurrentHashMap.newKeySet();
  private @Nullable TemporaryDirectory temporaryDir;

  InstallDirectory(Path root) {
    this.root = root;
  }

  Path resolve(String path) {
    return root.resolve(path);
  }

  boolean exists(String path) {
    return Files.exists(resolve(path), LinkOption.NOFOLLOW_LINKS);
  }

  boolean has(String path, Sha256 hash) throws IOException {
    return Files.isRegularFile(resolve(path), LinkOption.NOFOLLOW_LINKS)
        && ContentDigest.of(resolve(path)).sha256().equals(hash);
  }

  /** Whether the package is here, whole and able to run. */
  boolean has(ManifestPackage record) throws IOException {
    PackageLocation placement = record.placement();
    for (Map.Entry<String, Sha256> file : placement.files().entrySet()) {
      String path = placement.pathOf(file.getKey());

      if (!has(path, file.getValue())
          || (Disk.hasModes(root)
              && Disk.isExecutable(resolve(path)) != isExecutable(record, file.getKey()))) {
        return false;
      }
    }
    if (!record.ownsItsDirectory()) {
      return true;
    }
    try (BundleFiles present = BundleFiles.open(resolve(placement.directory()))) {
      return present.paths().equals(placement.files().keySet());
    }
  }

  /** A package with a directory of its own appears there all at once. */
  void put(ManifestPackage record, Map<String, NewFile> files) throws IOException {
    Path staged = spare();
    for (Map.Entry<String, NewFile> file : files.entrySet()) {
      write(staged.resolve(file.getKey()), file.getValue(), record.id());
    }
    place(record, staged);
  }

  private void place(ManifestPackage record, Path staged) throws IOException {
    PackageLocation placement = record.placement();
    if (record.ownsItsDirectory()) {
      placement.paths().keySet().forEach(this::noteChanged);
      if (exists(placement.directory())) {
        discard(placement.directory());
      }
      move(staged, placement.directory());
    } else {
      for (String name : placement.files().keySet()) {
        move(staged.resolve(name), placement.pathOf(name));
      }
    }
  }

  /** Leaves the file alone if it is already right. */
  void put(String path, NewFile file) throws IOException {
    if (!has(path, file.sha256)) {
      move(stage(file, path), path);
    }
  }

  void put(String path, byte[] content) throws IOException {
    put(
        path,
        new NewFile(
            Sha256.of(content),
            false,
            out -> ContentDigest.copy(new ByteArrayInputStream(content), out)));
  }

  private void write(Path path, NewFile file, Object subject) throws IOException {
    makeDirectory(Disk.parent(path));
    try (OutputStream out = FileOutput.open(path, StandardOpenOption.CREATE_NEW)) {
      if (!file.content.writeTo(out).sha256().equals(file.sha256)) {
        throw damaged(subject);
      }
    }
    Disk.setMode(path, file.executable);
    FileOutput.sync(path);
  }

  private static Failure damaged(Object subject) {
    return new Failure(subject + " no longer has its recorded hash: it was changed or damaged.");
  }

  /** Removes a file, and the directories that this leaves empty. */
  void remove(String path) throws IOException {
    Disk.deleteWithEmptyParents(resolve(path), root);
  }

  static boolean isExecutable(ManifestPackage record, String file) {
    return record.isProgram(file) || record.placement().executables().contains(file);
  }

  /** Takes a whole directory out of sight at once. */
  void discard(String directory) throws IOException {
    Disk.move(resolve(directory), spare());
  }

  /**
   * A free name for an unfinished file. Nothing is made before one is asked for, since the disk may
   * be full.
   */
  synchronized Path spare() throws IOException {
    if (temporaryDir == null) {
      temporaryDir = TemporaryDirectory.in(root);
      // After a kill, it may be another user who clears up.
      for (Path path : temporaryDir.ownPaths()) {
        DirectoryPermissions.share(path, root);
      }
    }
    return Objects.requireNonNull(temporaryDir).newPath();
  }

  /** Writes a file aside, and checks its hash. */
  private Path stage(NewFile file, String name) throws IOException {
    Path staged = spare();
    write(staged, file, name);
    return staged;
  }

  static NewFile copyOf(Path file, Sha256 hash, boolean executable) {
    return new NewFile(
        hash,
        executable,
        out -> {
          try (InputStream in = Files.newInputStream(file)) {
            return ContentDigest.copy(in, out);
          }
        });
  }

  private void move(Path staged, String path) throws IOException {
    makeDirectory(Disk.parent(resolve(path)));
    Disk.move(staged, resolve(path));
    noteChanged(path);
  }

  private void noteChanged(String path) {
    for (Path parent = Disk.parent(resolve(path));
        !parent.equals(root);
        parent = Disk.parent(parent)) {
      unsynced.add(parent);
    }
  }

  /**
   * Returns once all that was put so far would survive a power cut. Each file was synced as it was
   * written.
   */
  void sync() {
    unsynced.forEach(FileOutput::syncDirectory);
    unsynced.clear();
    FileOutput.syncDirectory(root);
  }

  /** It gets its mode before its name, so that a kill leaves no closed directory behind. */
  private synchronized void makeDirectory(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return;
    }
    makeDirectory(Disk.parent(directory));
    Path staged = Files.createDirectory(spare());
    DirectoryPermissions.share(staged, root);
    Disk.move(staged, directory);
  }

  /**
   * The old names stay until they are swept, so a kill here loses nothing. Links need no free
   * space.
   */
  void relocate(ManifestPackage installed, ManifestPackage wanted) throws IOException {
    Path staged = spare();
    for (Map.Entry<String, Sha256> file : wanted.placement().files().entrySet()) {
      String old = installed.placement().pathOf(file.getKey());
      if (!has(old, file.getValue())) {
        throw damaged(wanted.id());
      }
      Path link = staged.resolve(file.getKey());
      makeDirectory(Disk.parent(link));
      Disk.linkOrCopy(resolve(old), link);
      if (Disk.isExecutable(link) != isExecutable(wanted, file.getKey())) {
        Disk.setMode(link, isExecutable(wanted, file.getKey()));
      }
      FileOutput.sync(link);
    }
    place(wanted, staged);
  }

  @Override
  public synchronized void close() throws IOException {
    if (temporaryDir != null) {
      temporaryDir.close();
    }
  }
}
