package dev.tfbundle.site.run;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * Finds the user's git checkouts that a command is likely to pull in. Git has no condition for "any
 * repository but a module's clone".
 */
final class UserGitCheckoutFinder {
  private static final int LEVELS_BELOW = 3;
  private static final int MOST_FOLDERS = 2000;

  private UserGitCheckoutFinder() {}

  /**
   * The git directories of the checkouts around a directory. A wrapper also gets those beside and
   * below them.
   */
  static SortedSet<Path> near(Path directory, boolean isWrapper) {
    Set<Path> folders = new LinkedHashSet<>();
    for (Path above = Disk.real(directory); above != null; above = above.getParent()) {
      folders.add(above);
      if (isWrapper && Files.exists(above.resolve(".git"))) {
        folders.addAll(foldersIn(Disk.parent(above)));
      }
    }
    List<Path> level = isWrapper ? List.of(directory) : List.of();
    for (int depth = 0; depth < LEVELS_BELOW; depth++) {
      level =
          level.stream().flatMap(folder -> foldersIn(folder).stream()).limit(MOST_FOLDERS).toList();
      folders.addAll(level);
    }
    return folders.stream()
        .flatMap(folder -> gitDirectoryOf(folder).stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  /** Terraform and Terragrunt keep their clones in hidden ones. */
  private static List<Path> foldersIn(Path directory) {
    return !Files.isReadable(directory)
        ? List.of()
        : Disk.children(directory).stream()
            .filter(child -> !Disk.name(child).startsWith(".") && Files.isDirectory(child))
            .toList();
  }

  private static Optional<Path> gitDirectoryOf(Path folder) {
    Path git = folder.resolve(".git");
    if (Files.isRegularFile(git) && Files.isReadable(git)) {
      return TextDecoder.read(git, Limits.DOCUMENT_BYTES)
          .lines()
          .filter(line -> line.matches("gitdir: \\P{Cc}+"))
          .findFirst()
          .map(line -> Disk.real(folder.resolve(line.substring("gitdir: ".length()).strip())));
    }
    return Optional.of(git).filter(Files::isDirectory).map(Disk::real);
  }
}
