package dev.tfbundle.estate.sources;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.modulesource.LocalGitCommitSource;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Module packages that are read where they lie, in their zips, until this is closed. Thread-safe.
 */
public final class ModuleZipReader implements Closeable {
  private record Inside(Path zip, String subdirectory) {}

  private final Map<Path, FileSystem> opened = new HashMap<>();
  private final Memo<Inside, Path> directories = new Memo<>();
  private final TemporaryGitCheckouts checkouts = new TemporaryGitCheckouts();

  /** A directory of the user's own repository at a commit. It is no package, so it has no hash. */
  public ModuleLocator.OnDisk checkout(
      String key, LocalGitCommitSource commit, Environment environment) {
    return new ModuleLocator.OnDisk(
        checkouts.directoryOf(commit, environment),
        ResolvedModuleCall.local(key, commit.shownAs(), "."));
  }

  /**
   * The module in a subdirectory of a package. {@code whole} is the record of the package's top.
   */
  public ModuleLocator.OnDisk module(Path zip, String subdirectory, ResolvedModuleCall whole) {
    Path root = open(zip);
    Path directory =
        directories.get(
            new Inside(zip, subdirectory), () -> descend(root, RelativePaths.clean(subdirectory)));
    String recorded =
        RelativePaths.clean(
            ResolvedModuleCall.packageDirectory(whole.key())
                + "/"
                + Disk.relative(root, directory));
    return new ModuleLocator.OnDisk(directory, whole.withDirectory(recorded));
  }

  /** The one directory of a package that a subdirectory means. */
  public String resolve(Path zip, String subdirectory) {
    Path root = open(zip);
    return Disk.relative(root, descend(root, subdirectory));
  }

  /** A "*" stands for one directory of any name, as in GitHub's tarballs. */
  private static Path descend(Path root, String subdirectory) {
    List<Path> found = List.of(root);
    for (String segment : subdirectory.equals(".") ? new String[0] : subdirectory.split("/", -1)) {
      Pattern name =
          Pattern.compile(
              Stream.of(segment.split("\\*+", -1)).map(Pattern::quote).collect(joining(".*")));
      found =
          found.stream()
              .flatMap(directory -> Disk.children(directory).stream())
              .filter(child -> Files.isDirectory(child) && name.matcher(Disk.name(child)).matches())
              .toList();
    }
    if (found.size() != 1) {
      throw new NotFoundFailure(
          "The module's package has "
              + (found.isEmpty() ? "no" : "more than one")
              + " directory "
              + MessageText.quote(subdirectory)
              + ".");
    }
    if (Disk.children(found.get(0)).isEmpty()) {
      throw new NotFoundFailure("The module's package is empty.");
    }
    return found.get(0);
  }

  private synchronized Path open(Path zip) {
    FileSystem files = opened.get(zip);
    if (files == null) {
      try {
        files = FileSystems.newFileSystem(zip);
      } catch (IOException e) {
        throw Failure.cannot("read the module", e);
      }
      opened.put(zip, files);
    }
    return files.getPath("/");
  }

  @Override
  public synchronized void close() throws IOException {
    checkouts.close();
    for (FileSystem zip : opened.values()) {
      zip.close();
    }
  }
}
