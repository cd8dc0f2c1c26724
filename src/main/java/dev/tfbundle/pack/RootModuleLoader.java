package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.rootmodule.CoreChoice;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.RootModuleReader;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.estate.rootmodule.UnservableSourceWarnings;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.remotemodules.DownloadingModuleLocator;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/** The root modules of one build: it takes them from the scan, and fetches their modules. */
final class RootModuleLoader {
  /** A root module with its core, its lock file, and its downloaded modules by key. */
  record Configuration(
      DiscoveredRootModule found,
      Core core,
      LockedProviders locked,
      Map<String, DownloadedModule> modules) {
    RootModule root() {
      return locked.root();
    }
  }

  /** One reading's locator, and the packages that it has found. */
  private record Downloads(ModuleLocator locator, Map<String, DownloadedModule> packages)
      implements ModuleLocator {
    @Override
    public Found locate(String key, ModuleCall call) {
      return locator.locate(key, call);
    }

    @Override
    public void prefetch(String key, ModuleCall call) {
      locator.prefetch(key, call);
    }
  }

  private final BuildSettings settings;
  private final PinnedRootVersions pins;
  private final DownloadingModuleLocator downloads;
  private final WorkerPool workers;
  private final Reporter reporter;
  private final ScanOptions options;
  private final RootModuleReader reader;
  private final FailedRootModules failed;
  private final UnservableSourceWarnings unserved = new UnservableSourceWarnings();
  private final Map<String, DiscoveredRootModule> roots = new TreeMap<>();
  private final Set<String> unread = new TreeSet<>();
  private final Map<String, Configuration> byName = new TreeMap<>();
  private @Nullable CodeScan scan;

  RootModuleLoader(
      BuildSettings settings,
      EarlierBundle pin,
      DownloadingModuleLocator downloads,
      WorkerPool workers,
      Environment environment,
      Reporter reporter) {
    this.settings = settings;
    this.pins = new PinnedRootVersions(pin);
    this.downloads = downloads;
    this.workers = workers;
    this.reporter = reporter;
    this.options = settings.scanOptions(environment);
    this.reader = new RootModuleReader(options);
    this.failed = new FailedRootModules(settings.request().keepGoing(), environment, reporter);
  }

  void find(Problems problems) {
    scan =
        new CodeScan(
            settings.searches(),
            options,
            downloads.locator(pins.stackSources(), new ConcurrentHashMap<>()));
    scan.requireRoots(problems);
    problems.attempt(scan.names()::requireDistinct);
    scan.warn(reporter);
    takeNewRoots();
  }

  CodeScan scan() {
    return requireNonNull(scan);
  }

  private boolean takeNewRoots() {
    for (DiscoveredRootModule root : scan().nextRoots()) {
      String name = ZipEntryNames.requireNormal(scan().names().of(root.directory()));
      roots.put(name, root);
      unread.add(name);
    }
    pins.match(roots);
    return !unread.isEmpty();
  }

  /** For {@code auto}: the versions of core that root modules ask for, and which ask for each. */
  Map<Constraints, List<String>> wantedCores() {
    // A root module with a fault is reported when it is read with the bundle's cores.
    Map<String, Constraints> each =
        workers.map(
            unread,
            new Problems(),
            name -> {
              ScannedRootModule<Downloads> read = scanned(name, List.of());
              return CoreChoice.wanted(read.pins().pins(), read.module().coreDemands());
            });
    Map<Constraints, List<String>> wanted = new LinkedHashMap<>();
    each.forEach(
        (name, versions) ->
            wanted.computeIfAbsent(versions, unused -> new ArrayList<>()).add(name));
    return wanted;
  }

  /** Whether a root module waits to be read. One that is left out can make others root modules. */
  boolean hasUnread() {
    return takeNewRoots();
  }

  /** The versions that the lock files of the unread root modules fix. */
  List<Map.Entry<ProviderAddress, Version>> lockedByUnread() {
    return unread.stream()
        .map(name -> requireNonNull(roots.get(name)).directory())
        .flatMap(directory -> LockedProviders.versionsIn(directory, options).entrySet().stream())
        .distinct()
        .toList();
  }

  /** Reads the root modules that were not read yet, and returns those that have no fault. */
  List<Configuration> readMore(List<Core> cores, Problems problems) {
    List<String> names = List.copyOf(unread);
    unread.clear();
    if (!names.isEmpty() && !cores.isEmpty() && !cores.get(0).readsLockFiles()) {
      throw new Failure(
          "Bundling configurations needs Terraform 0.14 or later, not "
              + cores.get(0)
              + ". List the providers in a config.");
    }
    Map<String, Failure> faults = new ConcurrentSkipListMap<>();
    List<Configuration> read =
        workers.map(names, problems, name -> readOrNote(name, cores, faults)).values().stream()
            .flatMap(Optional::stream)
            .toList();
    read.forEach(configuration -> byName.put(configuration.root().name(), configuration));
    faults.forEach((name, fault) -> reject(name, fault, problems));
    return read;
  }

  private Optional<Configuration> readOrNote(
      String name, List<Core> cores, Map<String, Failure> faults) {
    try {
      ScannedRootModule<Downloads> read = scanned(name, cores);
      RootModule root = read.module();
      read.warnOfPins(reporter);
      if (!cores.isEmpty()) {
        root.versionWarningsFor(read.core())
            .forEach(
                objection ->
                    reporter.warn(
                        "The bundled core is not the one that the code requires", name, objection));
      }
      root.warnOfUnknownCode(reporter);
      LockedProviders locked = LockedProviders.of(root, options.tool(), options.environment());
      locked.warnOfUnlockedExternal(reporter);
      return Optional.of(
          new Configuration(read.root(), read.core(), locked, read.locator().packages));
    } catch (Failure failure) {
      faults.put(name, failure);
      return Optional.empty();
    }
  }

  private ScannedRootModule<Downloads> scanned(String name, List<Core> cores) {
    return reader.read(
        name,
        requireNonNull(roots.get(name)),
        cores,
        null,
        () -> {
          Map<String, DownloadedModule> packages = new TreeMap<>();
          return new Downloads(
              unserved.watching(
                  downloads.locator(pins.modulesOf(name), packages),
                  requireNonNull(roots.get(name))),
              packages);
        });
  }

  /** Leaves the root module out, or has it fail the build. */
  void reject(String name, Failure failure, Problems problems) {
    DiscoveredRootModule root = requireNonNull(roots.get(name));
    failed.add(name, root, failure, scan().names().common(), problems);
    if (failed.isLeftOut(name)) {
      byName.remove(name);
      scan().leaveOut(root);
    }
  }

  /** Those that were read and are not left out, by name. */
  Map<String, Configuration> bundled() {
    return Collections.unmodifiableMap(byName);
  }

  Optional<Version> pinnedVersion(String name, ProviderAddress address) {
    return pins.versionOf(name, address);
  }

  List<OmittedRoot> omitted() {
    return failed.omitted();
  }

  UnservableSourceWarnings unserved() {
    return unserved;
  }

  /** Adds the failures of the root modules that fail the build. */
  void conclude(Problems problems) {
    failed.conclude(roots.size(), problems);
  }

  List<DownloadedModule> modules() {
    return byName.values().stream()
        .flatMap(configuration -> configuration.modules().values().stream())
        .toList();
  }
}
