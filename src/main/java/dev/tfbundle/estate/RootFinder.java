package dev.tfbundle.estate;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;

/** Finds root modules from a directory or from a config's paths and globs, and names them. */
public final class RootFinder {
  private final Core core;
  private final ModuleFiles files;
  private final Environment environment;

  public RootFinder(Core core, Environment environment) {
    this.core = core;
    this.files = new ModuleFiles(core);
    this.environment = environment;
  }

  /** Every module at or under a directory that is not hidden and that no other one calls. */
  public List<Path> under(Path directory, String adviceIfNone) {
    List<Path> roots =
        uncalled(descendants(directory.normalize()).filter(files::isModule).toList());
    if (roots.isEmpty()) {
      throw new Failure(
          "There is no root module (a directory with .tf files) at or under "
              + (directory.normalize().equals(environment.workingDirectory())
                  ? "this directory"
                  : environment.display(directory))
              + "."
              + adviceIfNone);
    }
    return roots;
  }

  /** The directory itself if it is a module, or else the root modules under it. */
  public List<Path> at(Path directory) {
    return files.isModule(directory) ? List.of(directory.normalize()) : under(directory, "");
  }

  /** Expands one entry of {@code configurations}. Each match of a glob is taken as a path is. */
  public List<Path> matching(Path base, String pattern) {
    String[] segments = pattern.replace('\\', '/').split("/", -1);
    int firstGlob =
        (int)
            Stream.of(segments).takeWhile(segment -> !segment.matches("(?s).*[*?\\[{].*")).count();
    if (firstGlob == segments.length) {
      return at(base.resolve(String.join("/", segments)));
    }
    List<Path> found =
        List.of(
            base.resolve(
                    String.join("/", List.of(segments).subList(0, firstGlob))
                        + (firstGlob == 0 ? "" : "/"))
                .normalize());
    for (String segment : List.of(segments).subList(firstGlob, segments.length)) {
      found = found.stream().flatMap(directory -> expand(directory, segment)).distinct().toList();
    }
    List<Path> roots =
        uncalled(
            found.stream()
                .flatMap(match -> files.isModule(match) ? Stream.of(match) : descendants(match))
                .filter(files::isModule)
                .distinct()
                .toList());
    if (roots.isEmpty()) {
      throw new Failure(
          Words.quote(pattern) + " matches no root module (a directory with .tf files).");
    }
    return roots;
  }

  private static Stream<Path> expand(Path directory, String segment) {
    if (segment.equals("**")) {
      return descendants(directory);
    }
    if (segment.matches("[^*?\\[{]*")) {
      return Stream.of(directory.resolve(segment).normalize());
    }
    try {
      PathMatcher glob = directory.getFileSystem().getPathMatcher("glob:" + segment);
      return visibleChildren(directory).filter(child -> glob.matches(child.getFileName()));
    } catch (PatternSyntaxException e) {
      throw new Failure(
          Words.quote(segment) + " is not a valid glob: " + e.getDescription() + ".", e);
    }
  }

  private static Stream<Path> visibleChildren(Path directory) {
    return Disk.children(directory).stream()
        .filter(child -> Files.isDirectory(child) && !Disk.name(child).startsWith("."));
  }

  private static Stream<Path> descendants(Path directory) {
    return Stream.concat(
        Stream.of(directory),
        visibleChildren(directory)
            .filter(child -> !Files.isSymbolicLink(child))
            .flatMap(RootFinder::descendants));
  }

  private List<Path> uncalled(List<Path> candidates) {
    Problems problems = new Problems();
    Set<Path> called = new HashSet<>();
    for (Path candidate : candidates) {
      Path directory = Disk.real(candidate);
      problems.attempt(
          () -> {
            for (ModuleCall call :
                ModuleReader.read(core, directory, environment.display(candidate), true).calls()) {
              Path callee =
                  call.source() instanceof ModuleSource.Local local
                      ? Disk.real(directory.resolve(local.path()).normalize())
                      : directory;
              // A test may run an example that calls this very module, and then both would vanish.
              boolean counts =
                  !call.name().startsWith("test.") || callee.startsWith(directory.resolve("tests"));
              if (counts && !callee.equals(directory)) {
                called.add(callee);
              }
            }
          });
    }
    problems.throwIfAny();
    return candidates.stream().filter(directory -> !called.contains(Disk.real(directory))).toList();
  }

  /**
   * Each one's path below the deepest folder common to all; that folder itself goes by its name.
   */
  public static SortedMap<String, Path> name(Collection<Path> roots) {
    SortedMap<String, Path> named = new TreeMap<>();
    Path common = roots.stream().reduce(RootFinder::commonFolder).orElse(Path.of(""));
    for (Path root : roots) {
      String name =
          EntryNames.requireNormal(
              root.equals(common) ? Disk.name(root) : Disk.relative(common, root));
      Path other = named.put(name, root);
      if (other != null && !other.equals(root)) {
        throw new Failure(
            "The root modules "
                + other
                + " and "
                + root
                + " would both be named "
                + Words.quote(name)
                + ". Rename one, or bundle them apart.");
      }
    }
    return named;
  }

  private static Path commonFolder(Path left, Path right) {
    Path common = left;
    while (!right.startsWith(common) && common.getParent() != null) {
      common = common.getParent();
    }
    return common;
  }
}
