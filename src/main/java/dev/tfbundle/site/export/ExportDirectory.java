package dev.tfbundle.site.export;

import dev.tfbundle.site.install.DirectoryPermissions;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The directory that a web server reads. Each file appears whole, or not at all. */
record ExportDirectory(Path root, Path store, TemporaryDirectory temporaryDir) {
  private static final List<String> FOLDERS =
      List.of("git", "mirror", "modules", "providers", "releases");

  /** Returns whether it had to be written. */
  boolean put(String path, VerifiedContent body) throws IOException {
    Path file = root.resolve(ZipEntryNames.requireNormal(path));
    Path stored =
        body.bytes() instanceof FileBytes bytes && bytes.file().startsWith(store)
            ? bytes.file()
            : null;
    boolean same =
        Files.isRegularFile(file)
            && Files.size(file) == body.bytes().size()
            && ContentDigest.of(file).sha256().equals(body.sha256());
    // A new store has files of its own, and a link to the old one's would take the space twice.
    if (same && (stored == null || !stored.startsWith(temporaryDir.ownPaths().get(0)))) {
      return false;
    }
    Path staged = temporaryDir.newPath();
    if (stored != null) {
      Disk.linkOrCopy(stored, staged);
    } else {
      FileOutput.copy(body.bytes().stream(), staged);
    }
    Disk.setMode(staged, false);
    createDirectories(Disk.parent(file));
    Disk.commit(staged, file);
    return !same;
  }

  /**
   * The files in the site's own folders that are none of these routes, each index before what it
   * names.
   */
  List<String> filesBeside(Set<String> routes) throws IOException {
    List<String> files = new ArrayList<>();
    for (String folder : FOLDERS) {
      if (Files.isDirectory(root.resolve(folder))) {
        try (Stream<Path> all = Files.walk(root.resolve(folder))) {
          all.filter(file -> Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS))
              .map(file -> Disk.relative(root, file))
              .filter(path -> !routes.contains(path))
              .forEach(files::add);
        }
      }
    }
    files.sort(
        Comparator.comparing(
                (String path) -> path.matches("(?s).*(\\.zip|SHA256SUMS.*|/git-upload-pack)"))
            .thenComparing(path -> path.split("/", -1).length));
    return files;
  }

  void delete(String path) throws IOException {
    Disk.deleteWithEmptyParents(root.resolve(path), root);
  }

  /** As open as the root, whatever the umask, since the web server is another user. */
  private void createDirectories(Path directory) throws IOException {
    if (Files.isDirectory(directory)) {
      return;
    }
    createDirectories(Disk.parent(directory));
    Files.createDirectory(directory);
    DirectoryPermissions.share(directory, root);
    FileOutput.syncDirectory(Disk.parent(directory));
  }
}
