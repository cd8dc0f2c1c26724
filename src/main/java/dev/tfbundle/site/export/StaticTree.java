package dev.tfbundle.site.export;

import dev.tfbundle.site.install.Openness;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.Scratch;
import dev.tfbundle.support.zip.EntryNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The directory that a web server reads. Each file appears whole, or not at all. */
record StaticTree(Path root, Path store, Scratch scratch) {
  /** Returns whether it had to be written. */
  boolean put(String path, Body body) throws IOException {
    Path file = root.resolve(EntryNames.requireNormal(path));
    if (Files.isRegularFile(file)
        && Files.size(file) == body.bytes().size()
        && Digest.of(file).sha256().equals(body.sha256())) {
      return false;
    }
    Path staged = scratch.newPath();
    if (body.bytes() instanceof FileBytes stored && stored.file().startsWith(store)) {
      Disk.linkOrCopy(stored.file(), staged);
    } else {
      Files.copy(body.bytes().stream(), staged);
    }
    Disk.setMode(staged, false);
    createDirectories(Disk.parent(file));
    Disk.move(staged, file);
    return true;
  }

  /** As open as the root, whatever the umask, since the web server is another user. */
  private void createDirectories(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return;
    }
    createDirectories(Disk.parent(directory));
    Files.createDirectory(directory);
    Openness.share(directory, root);
  }
}
