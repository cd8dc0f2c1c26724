package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.ChildConfigs;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.ModuleTree;
import dev.tfbundle.estate.Need;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootFinder;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.estate.RootNames;
import dev.tfbundle.estate.UnservedSources;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.Omission;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.remotemodules.ModuleDownloads;
import dev.tfbundle.pack.versions.Choice;
import dev.tfbundle.pack.versions.Requirement;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.Workers;
import dev.tfbundle.terraform.hcl.Position;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The root modules of one build, from finding them to writing their lock files. */
final class Configurations {
  /** A root module with its lock file, and its downloaded modules by key. */
  private record Configuration(LockedProviders locked, Map<String, DownloadedModule> modules) {
    RootModule root() {
      return locked.root();
    }
  }

  private final Settings settings;
  private final RootPins pins;
  private final ModuleDownloads downloads;
  private final Workers workers;
  private final Environment environment;
  private final Reporter reporter;
  private final Casualties casualties;

  private final Map<String, Root> roots = new TreeMap<>();

  private final List<Core> cores = new ArrayList<>();
  private final UnservedSources unserved = new UnservedSources();
  private final ChildConfigs children = new ChildConfigs();
  private String estate = "";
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
    this.pins = new RootPins(pin);
    this.downloads = downloads;
    this.workers = workers;
    this.environment = environment;
    this.reporter = reporter;
    this.casualties = new Casualties(settings.request().keepGoing(), reporter);
  }

  /**
   * Reads every root module and fetches its modules, since they say which providers are needed. The
   * code is read as the first core would read it.
   */
  void read(List<Core> bundled, Problems problems) {
    cores.addAll(bundled);
    Core core = cores.get(0);
    List<Root> found = findRoots(core, problems);
    if (!found.isEmpty() && !core.readsLockFiles()) {
      throw new Failure(
          "Bundling configurations needs Terraform 0.14 or later, not "
              + core
              + ". List the providers in a config.");
    }
    roots.putAll(RootNames.of(found));
    estate = environment.display(RootNames.commonFolder(found));
    pins.match(roots);
    exclude();
    Map<String, Failure> faults = new ConcurrentSkipListMap<>();
    for (Optional<Configuration> read :
        workers.map(roots.keySet(), problems, name -> readOrNote(name, core, faults)).values()) {
      read.ifPresent(configuration -> byName.put(configuration.root().name(), configuration));
    }
    faults.forEach((name, fault) -> reject(name, fault, problems));
  }

  private void exclude() {
    Set<String> idle = new TreeSet<>();
    List<Exclusions.Glob> globs = settings.exclusions().globs();
    globs.forEach(glob -> idle.add(glob.text()));
    for (Exclusions.Glob glob : globs) {
      if (roots.values().stream().map(Root::directory).anyMatch(glob::covers)) {
        idle.remove(glob.text());
      }
    }
    idle.forEach(
        text -> reporter.warn("The exclusion " + Words.quote(text) + " matches no root module."));
    roots.values().removeIf(root -> settings.exclusions().covers(root.directory()));
  }

  private Optional<Configuration> readOrNote(String name, Core core, Map<String, Failure> faults) {
    try {
      return Optional.of(read(name, core));
    } catch (Failure failure) {
      faults.put(name, failure);
      return Optional.empty();
    }
  }

  private Configuration read(String name, Core core) {
    Map<String, DownloadedModule> packages = new TreeMap<>();

    RootModule root =
        ModuleTree.read(
            name,
            requireNonNull(roots.get(name)),
            core,
            unserved.watching(downloads.locator(pins.modulesOf(name), packages)),
            children,
            environment);
    if (cores.stream().noneMatch(each -> root.objectionsTo(each).isEmpty())) {
      root.objectionsTo(core)
          .forEach(
              objection ->
                  reporter.warn(
                      "The bundled core is not the one that the code requires", name, objection));
    }
    root.warnOfDoubts(reporter);
    return new Configuration(LockedProviders.of(root, environment), packages);
  }

  private void reject(String name, Failure failure, Problems problems) {
    casualties.add(name, requireNonNull(roots.get(name)), failure, estate, problems);
    if (casualties.isLeftOut(name)) {
      byName.remove(name);
    }
  }

  /** Nothing meets this requirement. Only one of a root module's can be passed over. */
  void reject(@Nullable Requirement requirement, Failure failure, Problems problems) {
    String owner = owners.get(requirement);
    if (owner == null) {
      problems.add(failure);
    } else {
      reject(owner, failure, problems);
    }
  }

  boolean isLeftOut(Requirement requirement) {
    String owner = owners.get(requirement);
    return owner != null && casualties.isLeftOut(owner);
  }

  List<Omission> omitted() {
    return casualties.omitted();
  }

  /** Adds what to do about the root modules that fail the build. */
  void conclude(Problems problems) {
    casualties.conclude(roots.size(), problems);
  }

  private List<Root> findRoots(Core core, Problems problems) {
    RootFinder finder =
        new RootFinder(
            core,
            downloads.locator(pins.stackSources(), new ConcurrentHashMap<>()),
            settings.exclusions(),
            environment);
    Path input = settings.request().input();
    if (Files.isDirectory(input)) {
      Path config = input.resolve("bundle.hcl");
      String advice = "\nTo build from a config, name the file: " + environment.display(config);
      return finder.under(input, Files.exists(config) ? advice : "");
    }
    Function<String, List<Root>> expand =
        pattern -> finder.matching(settings.baseDirectory(), pattern);
    List<Root> found = new ArrayList<>();
    problems.forEach(
        settings.config().configurations(),
        entry -> found.addAll(entry.parse("configurations", expand)));
    return found;
  }

  List<DownloadedModule> modules() {
    return byName.values().stream()
        .flatMap(configuration -> configuration.modules().values().stream())
        .toList();
  }

  /** Within a root module constraints intersect; each root module gets a requirement of its own. */
  List<Requirement> requirements(ConfigRequirements config, Problems problems) {
    for (Configuration configuration : List.copyOf(byName.values())) {
      RootModule root = configuration.root();
      for (ProviderAddress address : root.providers().keySet()) {
        try {
          owners.put(
              requirement(configuration.locked(), address, config.platformsFor(address)),
              root.name());
        } catch (Failure failure) {
          reject(root.name(), failure, problems);
        }
      }
    }
    return owners.keySet().stream().filter(requirement -> !isLeftOut(requirement)).toList();
  }

  private Requirement requirement(
      LockedProviders locked, ProviderAddress address, SortedSet<Platform> platforms) {
    String name = locked.root().name();
    List<Need> needs = requireNonNull(locked.root().providers().get(address));
    Constraints pooled = Need.pool(needs);
    Optional<Version> fixed =
        locked.versionOf(address, "Run \"" + settings.tool() + " init -upgrade\" there.");
    if (fixed.isEmpty()) {
      fixed = pins.versionOf(name, address).filter(pooled::allows);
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
          root.name(),
          new ConfigurationRecord(
              root.name(), new TreeMap<>(), root.modules(), settings.moduleCopies()));
    }
    for (Map.Entry<Requirement, List<Choice>> picked : chosen.entrySet()) {
      ConfigurationRecord owner = records.get(owners.get(picked.getKey()));
      if (owner != null) {
        owner.providers().put(picked.getKey().address(), picked.getValue().get(0).version());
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
            "-bare leaves out modules",
            record.name(),
            "-bare leaves out the modules of "
                + record.name()
                + ", so its init will still want to download them.");
      }
    }
    problems.throwIfAny();
    if (!bare) {
      unserved.warning(manifest).ifPresent(reporter::warn);
    }
    if (writer.copiesDwarfContent()) {
      reporter.warn(
          "Most of this bundle's module bytes are each root module's own copies."
              + " -module-copies=false stores each module once, and \"bundle lock\" puts it in"
              + " place on the far side.");
    }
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
