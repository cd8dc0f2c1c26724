package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.RootModuleFailures;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Gathers all that root modules, and kept modules, would take from a bundle. In doubt, it takes
 * more.
 */
public final class NeededVersionFinder {
  private final OfflineBundle bundle;
  private final BundleInventory inventory;
  private final Environment environment;
  private final Reporter reporter;
  private final Set<PackageId> packages = new TreeSet<>();
  private final Set<ModulePackage> modules = new TreeSet<>(ModulePackage.ORDER);

  public NeededVersionFinder(OfflineBundle bundle, Environment environment, Reporter reporter) {
    this.bundle = bundle;
    this.inventory = bundle.inventory;
    this.environment = environment;
    this.reporter = reporter;
  }

  public Set<PackageId> packages() {
    return packages;
  }

  public Set<ModulePackage> modules() {
    return modules;
  }

  /**
   * Adds what the root modules would take, on every platform, from a fresh checkout. Fails if any
   * folder, or a module that it calls, cannot be read, since that might need anything.
   */
  public void addCode(List<FolderSearch> searches, ScanOptions options) {
    OfflineScanner reader =
        new OfflineScanner(bundle, options, OfflineModuleLocator.Installed.IF_NOT_BUNDLED);
    OfflineModuleLocator stackSources = reader.bundleOnly();
    Problems problems = new Problems();
    CodeScan scan = reader.scan(searches, stackSources, problems);
    scan.warn(reporter);
    stackSources.fromBundle().forEach(fromBundle -> modules.add(fromBundle.module()));

    RootModuleFailures failures = new RootModuleFailures();
    Core named =
        UserChosenCore.ifBundled(
            inventory.coresFor(inventory.manifest.platforms()), environment, reporter);
    for (List<DiscoveredRootModule> roots = scan.nextRoots();
        !roots.isEmpty();
        roots = scan.nextRoots()) {
      for (DiscoveredRootModule root : roots) {
        attempt(root.directory(), () -> add(root, named, reader), failures);
        // The build took the folders that it calls as root modules, so their needs count too.
        bundle.whyLeftOut(root).ifPresent(reason -> scan.leaveOut(root));
      }
    }
    scan.lockFiles()
        .forEach(
            file ->
                attempt(
                    Disk.parent(file),
                    () -> addLocked(LockFile.read(file, environment.display(file))),
                    failures));

    failures.messages(reporter.isBrief()).forEach(problems::add);
    if (!failures.places().isEmpty()) {
      problems.add(
          "Nothing was removed, because the needs of "
              + MessageText.count(failures.places().size(), "folder")
              + " cannot be known: "
              + MessageText.abridge(failures.places(), 3)
              + ".\nFix the code, or leave folders out with -exclude=GLOB.");
    }
    problems.throwIfAny();
  }

  private void attempt(Path folder, Runnable step, RootModuleFailures failures) {
    try {
      step.run();
    } catch (Failure failure) {
      failures.add(environment.display(folder), environment.display(folder), failure);
    }
  }

  private void add(DiscoveredRootModule root, @Nullable Core named, OfflineScanner reader) {
    Set<List<Core>> choices = new LinkedHashSet<>();
    for (Platform platform : inventory.manifest.platforms()) {
      List<Core> listed = inventory.coresFor(Set.of(platform));
      choices.add(listed);
      // Where files were deleted by hand, the core that is still there must stay too.
      List<Core> present =
          listed.stream().filter(core -> inventory.has(CoreMatcher.idOf(core, platform))).toList();
      choices.add(present.isEmpty() ? listed : present);
    }
    choices.forEach(cores -> addReading(reader.read(root, cores, null), reader));
    if (named != null) {
      addReading(reader.read(root, List.of(named), named), reader);
    }
  }

  private void addReading(ScannedRootModule<OfflineModuleLocator> scanned, OfflineScanner reader) {
    RootModule root = scanned.module();
    Problems problems = new Problems();
    scanned.locator().unread().forEach(problems::add);
    problems.throwIfAny();
    scanned.warnOfPins(reporter);
    root.warnOfUnknownCode(reporter);
    if (!root.unknownCodeWarnings().isEmpty()) {
      if (!Files.exists(root.lockFile())) {
        throw new Failure(root.unknownCodeWarnings(), null).about(root.name());
      }
      // Its lock file accounts for its providers, but nothing does for its modules.
      modules.addAll(inventory.catalog.packages());
    }
    Optional.ofNullable(scanned.core().version())
        .ifPresent(version -> addVersion(scanned.core().tool(), version));
    LockFile lock = reader.lockFileOf(root, false).lock();
    addLocked(lock);
    add(root, scanned.locator(), lock, scanned.core());
  }

  private void add(RootModule root, OfflineModuleLocator located, LockFile lock, Core core) {
    located.fromBundle().forEach(fromBundle -> modules.add(fromBundle.module()));
    if (!root.external().modules().isEmpty() && !inventory.catalog.packages().isEmpty()) {
      reporter.warn(
          "An external module may call any bundled one",
          root.name(),
          root.name()
              + " calls an external module, which may call any bundled one. So every module is"
              + " kept.");
      modules.addAll(inventory.catalog.packages());
    }
    root.providers()
        .forEach((address, needs) -> addProvider(address, ProviderNeed.pool(needs), lock, core));
  }

  /** State may need a locked provider that the code no longer names. */
  private void addLocked(LockFile lock) {
    for (CoreOrProvider product : inventory.versions.products()) {
      if (product instanceof ProviderAddress address) {
        lock.entryFor(address).ifPresent(entry -> addVersion(address, entry.version()));
      }
    }
  }

  /** Where the locked version will not do, the one that {@code -upgrade} would take is needed. */
  private void addProvider(ProviderAddress address, Constraints pooled, LockFile lock, Core core) {
    List<Version> candidates =
        new ArrayList<>(
            lock.entryFor(address).map(LockEntry::version).filter(pooled::allows).stream()
                .toList());
    candidates.addAll(inventory.candidates(address, pooled, core));
    for (Platform platform : inventory.manifest.platforms()) {
      for (Version version : candidates) {
        if (inventory.lists(address, version, platform)) {
          addVersion(address, version);
          if (inventory.has(new PackageId(address, version, platform))) {
            break;
          }
        }
      }
    }
  }

  private void addVersion(CoreOrProvider product, Version version) {
    inventory.versions.packagesOf(product, version).forEach(facts -> packages.add(facts.id()));
  }

  /** Adds the modules that the chosen modules call, and the newest providers that each allows. */
  public void addNeedsOf(Predicate<ModulePackage> chosen) {
    OfflineScanner reader =
        new OfflineScanner(
            bundle,
            bundle.options(Exclusions.NONE, ScanSettings.NONE, environment),
            OfflineModuleLocator.Installed.IF_NOT_BUNDLED);
    ModuleFolderReader parts = new ModuleFolderReader(bundle, environment);
    Core core = inventory.manifest.core();
    Problems problems = new Problems();
    problems.forEach(
        inventory.catalog.packages().stream().filter(inventory::has).filter(chosen).toList(),
        module ->
            parts.read(
                module,
                reader::bundleOnly,
                (tree, located) -> add(tree, located, new LockFile(new TreeMap<>()), core)));
    if (!problems.messages().isEmpty()) {
      problems.add(
          "Nothing was removed, because -keep keeps a module whose needs cannot be known. Name the"
              + " versions to remove, without -keep.");
    }
    problems.throwIfAny();
  }
}
