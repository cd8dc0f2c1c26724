package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.ModuleTree;
import dev.tfbundle.estate.Need;
import dev.tfbundle.estate.RootFinder;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.pack.remotemodules.ModuleDownloads;
import dev.tfbundle.pack.versions.Choice;
import dev.tfbundle.pack.versions.Requirement;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Workers;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;

/** The root modules of one build, from finding them to writing their lock files. */
final class Configurations {
  /** A root module with its lock file, and its downloaded modules by key. */
  private record Configuration(LockedProviders locked, Map<String, Cache.Held> modules) {
    RootModule root() {
      return locked.root();
    }
  }

  private final Settings settings;
  private final EarlierBundle pin;
  private final ModuleDownloads downloads;
  private final Workers workers;
  private final Environment environment;
  private final Reporter reporter;
  private final Map<String, Configuration> byName = new TreeMap<>();
  private final Map<Requirement, String> owners = new LinkedHashMap<>();

  Configurations(
      Settings settings,
      EarlierBundle pin,
      ModuleDownloads downloads,
      Workers workers,
      Environment environment,
      Reporter reporter) {
    this.settings = settings;
    this.pin = pin;
    this.downloads = downloads;
    this.workers = workers;
    this.environment = environment;
    this.reporter = reporter;
  }

  /** Reads every root module and fetches its modules, since they say which providers are needed. */
  void read(Core core, Problems problems) throws IOException {
    SortedMap<String, Path> roots = RootFinder.name(findRoots(core, problems));
    if (!roots.isEmpty() && !core.readsLockFiles()) {
      throw new Failure(
          "Bundling configurations needs Terraform 0.14 or later, not "
              + core
              + ". List the providers in a config.");
    }
    try (downloads) {
      byName.putAll(
          workers.map(
              roots.keySet(), problems, name -> read(name, requireNonNull(roots.get(name)), core)));
    }
  }

  private Configuration read(String name, Path directory, Core core) {
    Map<String, Cache.Held> packages = new TreeMap<>();
    List<ModuleRecord> pins =
        pin.configuration(name).map(ConfigurationRecord::downloadedModules).orElse(List.of());
    RootModule root =
        ModuleTree.read(name, directory, core, downloads.locator(pins, packages), environment);
    root.objectionsTo(core).forEach(reporter::warn);
    return new Configuration(LockedProviders.of(root, environment), packages);
  }

  private List<Path> findRoots(Core core, Problems problems) {
    RootFinder finder = new RootFinder(core, environment);
    Path input = settings.request().input();
    if (Files.isDirectory(input)) {
      Path config = input.resolve("bundle.hcl");
      String advice = "\nTo build from a config, name the file: " + environment.display(config);
      return finder.under(input, Files.exists(config) ? advice : "");
    }
    Function<String, List<Path>> expand =
        pattern -> finder.matching(settings.baseDirectory(), pattern);
    List<Path> roots = new ArrayList<>();
    problems.forEach(
        settings.config().configurations(),
        entry -> roots.addAll(entry.parse("configurations", expand)));
    return roots;
  }

  boolean haveModules() {
    return byName.values().stream().anyMatch(configuration -> !configuration.modules().isEmpty());
  }

  /** Within a root module constraints intersect; each root module gets a requirement of its own. */
  List<Requirement> requirements(ConfigRequirements config, Problems problems) {
    for (Configuration configuration : byName.values()) {
      RootModule root = configuration.root();
      for (ProviderAddress address : root.providers().keySet()) {
        problems
            .resultOf(
                () -> requirement(configuration.locked(), address, config.platformsFor(address)))
            .ifPresent(requirement -> owners.put(requirement, root.name()));
      }
    }
    return List.copyOf(owners.keySet());
  }

  private Requirement requirement(
      LockedProviders locked, ProviderAddress address, SortedSet<Platform> platforms) {
    String name = locked.root().name();
    List<Need> needs = requireNonNull(locked.root().providers().get(address));
    Constraints pooled = Need.pool(needs);
    Optional<Version> fixed =
        locked.versionOf(address, "Run \"" + settings.tool() + " init -upgrade\" there.");
    if (fixed.isEmpty()) {
      fixed =
          pin.configuration(name)
              .map(earlier -> earlier.providers().get(address))
              .filter(pooled::allows);
    }
    Position first = needs.get(0).at();
    if (platforms.isEmpty()) {
      throw first.error(
          address
              + " is needed here, but the config limits it to other platforms than this bundle's.");
    }
    Supplier<String> askedBy = () -> "for " + name + ", at " + first + Need.describe(needs);
    return new Requirement(address, false, pooled, 1, fixed.orElse(null), platforms, askedBy);
  }

  List<ConfigurationRecord> records(Map<Requirement, List<Choice>> chosen) {
    Map<String, ConfigurationRecord> records = new LinkedHashMap<>();
    for (Configuration configuration : byName.values()) {
      RootModule root = configuration.root();
      records.put(
          root.name(), new ConfigurationRecord(root.name(), new TreeMap<>(), root.modules()));
    }
    for (Map.Entry<Requirement, String> owned : owners.entrySet()) {
      ConfigurationRecord owner = requireNonNull(records.get(owned.getValue()));
      for (Choice choice : chosen.getOrDefault(owned.getKey(), List.of())) {
        owner.providers().put(owned.getKey().address(), choice.version());
      }
    }
    return List.copyOf(records.values());
  }

  /** Checks the packages against each existing lock file, and adds each root module's files. */
  void addTo(BundleWriter writer, Manifest manifest, boolean bare) {
    Problems problems = new Problems();
    VersionIndex packages = manifest.byVersion();
    for (ConfigurationRecord record : manifest.configurations()) {
      Configuration configuration = requireNonNull(byName.get(record.name()));
      LockFile lock = lockFile(record, configuration.locked(), packages, problems);
      if (!bare) {
        writer.add(record, lock.render(manifest.tool()), configuration.modules());
      } else if (!configuration.modules().isEmpty()) {
        reporter.warn(
            "-bare leaves out the modules of "
                + record.name()
                + ", so its init will still want to download them.");
      }
    }
    problems.throwIfAny();
  }

  private LockFile lockFile(
      ConfigurationRecord record,
      LockedProviders locked,
      VersionIndex packages,
      Problems problems) {
    SortedMap<ProviderAddress, LockEntry> entries = new TreeMap<>();
    for (Map.Entry<ProviderAddress, Version> provider : record.providers().entrySet()) {
      ProviderAddress address = provider.getKey();
      List<PackageFacts> platforms = packages.packagesOf(address, provider.getValue());
      for (PackageFacts stranger : locked.strangers(address, platforms)) {
        problems.add(
            stranger.id()
                + " matches no hash in "
                + locked.shownAs()
                + ". Either the package has changed, or that file was made for other platforms"
                + " only; then add this one with \""
                + settings.tool()
                + " providers lock -platform="
                + stranger.id().platform()
                + "\".");
      }
      entries.put(address, locked.entryFor(address, platforms));
    }
    return new LockFile(entries);
  }
}
