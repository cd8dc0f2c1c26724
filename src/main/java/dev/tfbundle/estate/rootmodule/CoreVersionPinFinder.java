package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.code.RequiredVersion;
import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds what pins a root module's core, apart from {@code required_version}. Thread-safe. */
public final class CoreVersionPinFinder {
  private static final String TERRAGRUNT_KEY = "terraform_version_constraint";

  /** The pins, the strongest first, and a warning for each file that could not be followed. */
  public record Found(List<CoreVersionPin> pins, List<String> warnings) {}

  private record Project(Exclusions.Glob directory, String version) {}

  private final Tool tool;
  private final Environment environment;
  private final Memo<Path, Optional<String>> texts = new Memo<>();
  private final Memo<Path, List<Project>> projects = new Memo<>();

  public CoreVersionPinFinder(Tool tool, Environment environment) {
    this.tool = tool;
    this.environment = environment;
  }

  public Found of(DiscoveredRootModule root) {
    Problems problems = new Problems();
    List<CoreVersionPin> pins = new ArrayList<>();
    if (root instanceof DiscoveredRootModule.OfUnit found) {
      problems.attempt(() -> ofUnit(found.unit()).ifPresent(pins::add));
    }
    problems.attempt(() -> ofFolder(root.directory()).ifPresent(pins::add));
    return new Found(
        pins,
        problems.messages().stream()
            .map(
                problem ->
                    problem.lines().findFirst().orElse("")
                        + " It has no say in the choice of core.")
            .toList());
  }

  private static Optional<CoreVersionPin> ofUnit(TerragruntUnit unit) {
    Expr value = unit.setting(TERRAGRUNT_KEY).orElse(null);
    if (value == null) {
      return Optional.empty();
    }
    if (value instanceof Expr.Unknown) {
      // An include that cannot be known may set anything, and is warned of already.
      return Optional.empty();
    }
    return Optional.of(
        new CoreVersionPin(
            value.at().toString(), value.parse(TERRAGRUNT_KEY, RequiredVersion::strictly)));
  }

  /**
   * The nearest file decides, as it does for a version manager. Atlantis names the folder itself.
   */
  private Optional<CoreVersionPin> ofFolder(Path directory) {
    Optional<Map.Entry<Path, String>> found =
        versionIn(directory).or(() -> atlantisVersionOf(directory));
    for (Path above = directory.getParent();
        found.isEmpty() && above != null;
        above = above.getParent()) {
      found = versionIn(above);
    }
    return found.flatMap(
        file -> CoreVersionPin.parse(environment.display(file.getKey()), file.getValue()));
  }

  private Optional<Map.Entry<Path, String>> versionIn(Path directory) {
    String name = tool.title().toLowerCase(Locale.ROOT);
    Path own = directory.resolve("." + name + "-version");
    Path shared = directory.resolve(".tool-versions");
    return linesOf(own)
        .findFirst()
        .map(line -> Map.entry(own, line))
        .or(
            () ->
                linesOf(shared)
                    .map(line -> line.split("\\s+", -1))
                    .filter(words -> words.length > 1 && words[0].equals(name))
                    .findFirst()
                    .map(words -> Map.entry(shared, words[1])));
  }

  private Stream<String> linesOf(Path file) {
    return textOf(file)
        .orElse("")
        .lines()
        .map(line -> line.replaceFirst("#.*", "").strip())
        .filter(line -> !line.isEmpty());
  }

  private Optional<String> textOf(Path file) {
    return texts.get(
        file,
        () ->
            Files.isRegularFile(file)
                ? Optional.of(TextDecoder.read(file, Limits.SIGNING_FILE_BYTES))
                : Optional.empty());
  }

  private Optional<Map.Entry<Path, String>> atlantisVersionOf(Path directory) {
    for (Path above = directory; above != null; above = above.getParent()) {
      Path file = above.resolve("atlantis.yaml");
      if (textOf(file).isPresent()) {
        return projects.get(file, () -> projectsIn(file)).stream()
            .filter(project -> project.directory.matches(directory))
            .findFirst()
            .map(project -> Map.entry(file, project.version));
      }
    }
    return Optional.empty();
  }

  /** Those that give a version of this tool. */
  private List<Project> projectsIn(Path file) {
    List<Project> found = new ArrayList<>();
    for (Map<String, String> project :
        AtlantisFile.projects(environment.display(file), textOf(file).orElseThrow())) {
      String version = project.getOrDefault("terraform_version", "");
      // With no distribution named, the server's default applies, and the version may be of either.
      if (!version.isEmpty()
          && project
              .getOrDefault("terraform_distribution", tool.title())
              .equalsIgnoreCase(tool.title())) {
        found.add(
            new Project(
                Exclusions.Glob.parse(Disk.parent(file), project.getOrDefault("dir", ".")),
                version));
      }
    }
    return found;
  }
}
