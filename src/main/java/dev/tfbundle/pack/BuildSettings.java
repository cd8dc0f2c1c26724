package dev.tfbundle.pack;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.discovery.TerraformOrTofuDetector;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.pack.config.BundleConfig;
import dev.tfbundle.pack.config.ConfigReader;
import dev.tfbundle.pack.config.CoreVersions;
import dev.tfbundle.pack.origins.SourceOptions;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.clientconfig.InstallationMethod;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The config and the flags together, where the flags win. */
record BuildSettings(
    BuildRequest request,
    String shownAs,
    BundleConfig config,
    Path baseDirectory,
    Tool tool,
    SortedSet<Platform> platforms,
    Exclusions exclusions,
    List<FolderSearch> searches) {
  private static final int MOST_NAMED = 10;

  static BuildSettings load(BuildRequest request, Environment environment, Reporter reporter) {
    Path input = request.input();
    boolean isDirectory = Files.isDirectory(input);
    if (isDirectory && !request.variables().isEmpty()) {
      throw new Failure(
          "-var sets the variables of a bundle config, and "
              + environment.display(input)
              + " is a directory.");
    }
    BundleConfig config = isDirectory ? BundleConfig.empty() : readConfig(request, environment);
    config.warnings().forEach(reporter::warn);
    Path base = isDirectory ? input : Disk.parent(input);
    Exclusions exclusions = readExclusions(request, config, base, environment);
    List<FolderSearch> searches =
        search(input, config, new FolderSearch.Finder(exclusions, environment), environment);
    Tool tool =
        new TerraformOrTofuChoice(request, config, environment, reporter)
            .decide(() -> TerraformOrTofuDetector.of(searches, exclusions, environment));
    SortedSet<Platform> platforms =
        new TreeSet<>(request.platforms().isEmpty() ? config.platforms() : request.platforms());
    if (platforms.isEmpty()) {
      platforms.add(Platform.ofThisMachine());
    }
    return new BuildSettings(
        request, environment.display(input), config, base, tool, platforms, exclusions, searches);
  }

  private static List<FolderSearch> search(
      Path input, BundleConfig config, FolderSearch.Finder finder, Environment environment) {
    if (Files.isDirectory(input)) {
      Path file = input.resolve("bundle.hcl");
      return List.of(
          finder.under(
              input,
              Files.exists(file)
                  ? "\nTo build from a config, name the file: " + environment.display(file)
                  : ""));
    }
    Problems problems = new Problems();
    List<FolderSearch> searches =
        problems.map(
            config.configurations(),
            entry ->
                finder.matching(Disk.parent(input), entry.string("configurations"), entry.at()));
    problems.throwIfAny();
    return searches;
  }

  private static Exclusions readExclusions(
      BuildRequest request, BundleConfig config, Path base, Environment environment) {
    Set<Exclusions.Glob> globs =
        new LinkedHashSet<>(
            Exclusions.of(request.excludes(), List.of(environment.workingDirectory(), base))
                .globs());
    for (Expr entry : config.exclude()) {
      if (entry.string("exclude").isBlank()) {
        throw entry
            .at()
            .error("An entry of \"exclude\" is empty, which would leave out everything.");
      }
      globs.addAll(
          entry.parse("exclude", text -> Exclusions.of(List.of(text), List.of(base))).globs());
    }
    return new Exclusions(List.copyOf(globs));
  }

  private static BundleConfig readConfig(BuildRequest request, Environment environment) {
    Path file = request.input();
    if (Disk.name(file).matches("(?s).*\\.zip(\\.[0-9]{3})?")) {
      throw new Failure(
          environment.display(file)
              + " is a zip, not a config. To build a bundle again, pass it as -pin.");
    }
    SourceFile source = SourceFile.read(file, environment.display(file));
    try {
      return ConfigReader.read(source, request.variables(), environment);
    } catch (Failure failure) {
      // The old tool took a config by any name, so the ending alone is no reason to refuse one.
      if (!Disk.name(file).matches(".*\\.(tf|tofu)(\\.json)?")) {
        throw failure;
      }
      Problems problems = new Problems();
      problems.add(failure);
      problems.add(
          "That file was read as a bundle config. To bundle a root module, name its directory: "
              + environment.display(Disk.parent(file)));
      throw new Failure(problems.messages(), failure);
    }
  }

  CoreVersions coreVersions() {
    return request.coreVersions().isEmpty()
        ? new CoreVersions(config.coreVersions(), config.autoCore())
        : request.coreVersions();
  }

  /** The arguments with which {@code bundle test} finds the same root modules. */
  List<String> testArguments(Environment environment) {
    List<String> words = new ArrayList<>();
    request.excludes().forEach(glob -> words.add("-exclude=" + glob));
    config
        .exclude()
        .forEach(
            glob ->
                words.add(
                    "-exclude="
                        + environment.display(baseDirectory)
                        + "/"
                        + glob.string("exclude")));
    searches.stream()
        .flatMap(
            search ->
                search.named().isEmpty() || search.named().size() > MOST_NAMED
                    ? Stream.of(search.base())
                    : search.named().stream().sorted())
        .map(environment::display)
        .distinct()
        .forEach(words::add);
    return words;
  }

  ScanSettings code() {
    return request.code().withExternal(request.code().external().and(config.external()));
  }

  ScanOptions scanOptions(Environment environment) {
    return ScanOptions.of(tool, exclusions, code(), environment);
  }

  boolean moduleCopies() {
    return Objects.requireNonNullElse(request.moduleCopies(), config.moduleCopies());
  }

  Layout layout(Core core) {
    Layout asked =
        request.layout() != null
            ? request.layout()
            : Objects.requireNonNullElse(config.layout(), Layout.UNPACKED);
    if (core.isLegacy() && asked == Layout.PACKED) {
      throw new Failure(
          core + " cannot read the packed layout, which came with 0.13. Leave the layout out.");
    }
    return core.isLegacy() ? Layout.FLAT : asked;
  }

  SourceOptions sources(Environment environment, Reporter reporter) {
    SourceOptions given = request.sources();
    List<Path> named = new ArrayList<>(given.pluginDirectories());
    for (InstallationMethod mirror : given.mirrors()) {
      if (mirror.kind() == InstallationMethod.Kind.FILESYSTEM_MIRROR) {
        named.add(environment.resolve(mirror.location()));
      }
    }
    for (Path directory : named) {
      if (!Files.isDirectory(directory)) {
        throw new Failure(
            "The provider directory " + environment.display(directory) + " does not exist.");
      }
    }
    if (given.pluginDirectoriesNamed()) {
      return given;
    }
    List<Path> defaults =
        Stream.of(environment.workingDirectory(), baseDirectory)
            .flatMap(parent -> Stream.of(parent.resolve(".plugins"), parent.resolve("plugins")))
            .distinct()
            .filter(Files::isDirectory)
            .toList();
    for (Path directory : defaults) {
      if (directory.endsWith("plugins")
          && Files.exists(directory.resolveSibling(Manifest.NAME))
          && Files.exists(directory.resolveSibling(Sha256SumsFile.NAME))) {
        reporter.warn(
            environment.display(directory)
                + " belongs to a bundle, but its providers are taken as in-house ones, with no"
                + " signatures. Build elsewhere, or name a -plugin-dir.");
      }
    }
    return new SourceOptions(defaults, false, given.mirrors(), given.coreUrl(), given.coreKey());
  }
}
