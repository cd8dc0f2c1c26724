package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Scratch;
import dev.tfbundle.support.io.Sha256;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import java.util.TreeMap;

/** The directory being installed into. Everything is made aside, and then renamed into place. */
final class Target {
  /** Writes a file's content, and says what it wrote. */
  interface Content {
    Digest writeTo(OutputStream out) throws IOException;
  }

  /** A file to install, and the hash that it must turn out to have. */
  record NewFile(Sha256 sha256, boolean executable, Content content) {}

  private final Path root;
  private final Scratch scratch;

  Target(Path root, Scratch scratch) {
    this.root = root;
    this.scratch = scratch;
  }

  Path resolve(String path) {
    return root.resolve(path);
  }

  boolean exists(String path) {
    return Files.exists(resolve(path), LinkOption.NOFOLLOW_LINKS);
  }

  boolean has(String path, Sha256 hash) throws IOException {
    return Files.isRegularFile(resolve(path), LinkOption.NOFOLLOW_LINKS)
        && Digest.of(resolve(path)).sha256().equals(hash);
  }

  /** Whether the package is here, whole and able to run. */
  boolean has(PackageRecord record) throws IOException {
    Placement placement = record.placement();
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
  void put(PackageRecord record, Map<String, NewFile> files) throws IOException {
    Path staged = scratch.newPath();
    for (Map.Entry<String, NewFile> file : files.entrySet()) {
      write(staged.resolve(file.getKey()), file.getValue(), record.id());
    }
    Placement placement = record.placement();
    if (record.ownsItsDirectory()) {
      if (exists(placement.directory())) {
        discard(placement.directory());
      }
      move(staged, placement.directory());
    } else {
      for (String name : files.keySet()) {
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
            Sha256.of(content), false, out -> Digest.copy(new ByteArrayInputStream(content), out)));
  }

  private void write(Path path, NewFile file, Object subject) throws IOException {
    makeDirectory(Disk.parent(path));
    try (OutputStream out = Files.newOutputStream(path, StandardOpenOption.CREATE_NEW)) {
      if (!file.content.writeTo(out).sha256().equals(file.sha256)) {
        throw new Failure(subject + " no longer has its recorded hash: it was changed or damaged.");
      }
    }
    Disk.setMode(path, file.executable);
  }

  /** Removes a file, and the directories that this leaves empty. */
  void remove(String path) throws IOException {
    Path file = resolve(path);
    if (!Files.isDirectory(file, LinkOption.NOFOLLOW_LINKS) && exists(path)) {
      Files.delete(file);
    }
    for (Path parent = Disk.parent(file); !parent.equals(root); parent = Disk.parent(parent)) {
      try {
        if (Files.isDirectory(parent, LinkOption.NOFOLLOW_LINKS)) {
          Files.delete(parent);
        }
      } catch (FileSystemException stillInUse) {
        return;
      }
    }
  }

  static boolean isExecutable(PackageRecord record, String file) {
    return record.isProgram(file) || record.placement().executables().contains(file);
  }

  /** Takes a whole directory out of sight at once. */
  void discard(String directory) throws IOException {
    Disk.move(resolve(directory), scratch.newPath());
  }

  Path spare() {
    return scratch.newPath();
  }

  /** Writes a file aside, and checks its hash. */
  Path stage(NewFile file, String name) throws IOException {
    Path staged = scratch.newPath();
    write(staged, file, name);
    return staged;
  }

  static NewFile copyOf(Path file, Sha256 hash, boolean executable) {
    return new NewFile(
        hash,
        executable,
        out -> {
          try (InputStream in = Files.newInputStream(file)) {
            return Digest.copy(in, out);
          }
        });
  }

  private void move(Path staged, String path) throws IOException {
    makeDirectory(Disk.parent(resolve(path)));
    Disk.move(staged, resolve(path));
  }

  /** It gets its mode before its name, so that a kill leaves no closed directory behind. */
  private synchronized void makeDirectory(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return;
    }
    makeDirectory(Disk.parent(directory));
    Path staged = Files.createDirectory(scratch.newPath());
    Openness.share(staged, root);
    Disk.move(staged, directory);
  }

  /** The old files stay until they are swept, so a kill here loses nothing. */
  void relocate(PackageRecord installed, PackageRecord wanted) throws IOException {
    Map<String, NewFile> files = new TreeMap<>();
    for (Map.Entry<String, Sha256> file : wanted.placement().files().entrySet()) {
      Path old = resolve(installed.placement().pathOf(file.getKey()));
      files.put(file.getKey(), copyOf(old, file.getValue(), isExecutable(wanted, file.getKey())));
    }
    put(wanted, files);
  }
}
