package dev.tfbundle.estate;

import dev.tfbundle.estate.terragrunt.Terragrunt;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds root modules from a directory, or from a config's paths and globs. Excluded ones are found
 * too, so that leaving one out renames no other.
 */
public final class RootFinder {
  private static final String WHAT =
      "root module (a directory with .tf files, a Terragrunt unit or a Stack)";

  private final Core core;
  private final ModuleFiles files;
  private final ModuleLocator stackSources;
  private final Exclusions exclusions;
  private final Environment environment;

  /** {@code stackSources} fetches what Terragrunt stacks take their units from. */
  public RootFinder(
      Core core, ModuleLocator stackSources, Exclusions exclusions, Environment environment) {
    this.core = core;
    this.files = new ModuleFiles(core);
    this.stackSources = stackSources;
    this.exclusions = exclusions;
    this.environment = environment;
  }

  /** Every root module at or under a directory, apart from those in hidden folders. */
  public List<Root> under(Path directory, String adviceIfNone) {
    Path estate = directory.normalize();
    List<Root> roots = among(estate, descendants(estate).toList(), Set.of());
    if (roots.isEmpty()) {
      String where =
          estate.equals(environment.workingDirectory())
              ? "this directory"
              : environment.display(directory);
      throw new Failure("There is no " + WHAT + " at or under " + where + "." + adviceIfNone);
    }
    return roots;
  }

  /** The directory itself if it is a module, or else the root modules under it. */
  public List<Root> at(Path directory) {
    Path named = directory.normalize();
    return files.isModule(named) ? among(named, List.of(named), Set.of(named)) : under(named, "");
  }

  /** The root module that is this very directory, if it is one. */
  public Optional<Root> exactlyAt(Path directory) {
    Path named = directory.normalize();
    return among(named, List.of(named), Set.of(named)).stream()
        .filter(root -> root.directory().equals(named))
        .findFirst();
  }

  /** Expands one entry of {@code configurations}. Each match of a glob is taken as a path is. */
  public List<Root> matching(Path base, String pattern) {
    Exclusions.Glob glob = Exclusions.Glob.parse(base, pattern);
    if (glob.segments().isEmpty()) {
      return at(glob.base());
    }
    List<Path> matches = List.of(glob.base());
    for (String segment : glob.segments()) {
      matches =
          matches.stream().flatMap(directory -> expand(directory, segment)).distinct().toList();
    }
    List<Path> candidates =
        matches.stream()
            .flatMap(match -> files.isModule(match) ? Stream.of(match) : descendants(match))
            .distinct()
            .toList();
    // A pattern that ends in "**" sweeps folders up; any other names them.
    boolean sweeps = glob.segments().get(glob.segments().size() - 1).equals("**");
    List<Root> roots = among(glob.base(), candidates, sweeps ? Set.of() : Set.copyOf(matches));
    if (roots.isEmpty()) {
      throw new Failure(Words.quote(pattern) + " matches no " + WHAT + ".");
    }
    return roots;
  }

  private List<Root> among(Path estate, List<Path> candidates, Set<Path> named) {
    Terragrunt terragrunt =
        new Terragrunt(estate, environment, new StackSources(core, stackSources));
    RootSurvey survey = new RootSurvey(core, terragrunt, environment);
    for (Path candidate : candidates) {
      survey.look(candidate, exclusions.covers(candidate));
    }
    return survey.roots(estate, named);
  }

  private static Stream<Path> expand(Path directory, String segment) {
    if (segment.equals("**")) {
      return descendants(directory);
    }
    if (segment.matches("[^*?\\[{]*")) {
      return Stream.of(directory.resolve(segment).normalize());
    }
    PathMatcher glob = Exclusions.Glob.matcher(directory, segment);
    return visibleChildren(directory).filter(child -> glob.matches(child.getFileName()));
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
}
