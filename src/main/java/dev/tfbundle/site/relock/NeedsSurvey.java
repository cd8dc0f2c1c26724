package dev.tfbundle.site.relock;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.Need;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootFailures;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.estate.Scan;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.ScannedRoot;
import dev.tfbundle.estate.Search;
import dev.tfbundle.format.manifest.CodeSettings;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Product;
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
public final class NeedsSurvey {
  private final LocalBundle bundle;
  private final Holdings holdings;
  private final Environment environment;
  private final Reporter reporter;
  private final Set<PackageId> packages = new TreeSet<>();
  private final Set<ModulePackage> modules = new TreeSet<>(ModulePackage.ORDER);

  public NeedsSurvey(LocalBundle bundle, Environment environment, Reporter reporter) {
    this.bundle = bundle;
    this.holdings = bundle.holdings;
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
  public void addCode(List<Search> searches, ScanOptions options) {
    EstateReader reader =
        new EstateReader(bundle, options, OfflineModules.Installed.IF_NOT_BUNDLED);
    OfflineModules stackSources = reader.bundleOnly();
    Problems problems = new Problems();
    Scan scan = reader.scan(searches, stackSources, problems);
    scan.warn(reporter);
    stackSources.borrowed().forEach(borrowed -> modules.add(borrowed.module()));

    RootFailures failures = new RootFailures();
    Core named =
        NamedCore.ifBundled(
            holdings.coresFor(holdings.manifest.platforms()), environment, reporter);
    for (List<Root> roots = scan.nextRoots(); !roots.isEmpty(); roots = scan.nextRoots()) {
      for (Root root : roots) {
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
              + Words.count(failures.places().size(), "folder")
              + " cannot be known: "
              + Words.abridge(failures.places(), 3)
              + ".\nFix the code, or leave folders out with -exclude=GLOB.");
    }
    problems.throwIfAny();
  }

  private void attempt(Path folder, Runnable step, RootFailures failures) {
    try {
      step.run();
    } catch (Failure failure) {
      failures.add(environment.display(folder), environment.display(folder), failure);
    }
  }

  private void add(Root root, @Nullable Core named, EstateReader reader) {
    Set<List<Core>> choices = new LinkedHashSet<>();
    for (Platform platform : holdings.manifest.platforms()) {
      List<Core> listed = holdings.coresFor(Set.of(platform));
      choices.add(listed);
      // Where files were deleted by hand, the core that is still there must stay too.
      List<Core> present =
          listed.stream().filter(core -> holdings.has(CoreFit.idOf(core, platform))).toList();
      choices.add(present.isEmpty() ? listed : present);
    }
    choices.forEach(cores -> addReading(reader.read(root, cores, null), reader));
    if (named != null) {
      addReading(reader.read(root, List.of(named), named), reader);
    }
  }

  private void addReading(ScannedRoot<OfflineModules> scanned, EstateReader reader) {
    RootModule root = scanned.module();
    Problems problems = new Problems();
    scanned.locator().unread().forEach(problems::add);
    problems.throwIfAny();
    scanned.warnOfPins(reporter);
    root.warnOfDoubts(reporter);
    if (!root.doubts().isEmpty()) {
      if (!Files.exists(root.lockFile())) {
        throw new Failure(root.doubts(), null).about(root.name());
      }
      // Its lock file accounts for its providers, but nothing does for its modules.
      modules.addAll(holdings.catalog.packages());
    }
    Optional.ofNullable(scanned.core().version())
        .ifPresent(version -> addVersion(scanned.core().tool(), version));
    LockFile lock = reader.lockFileOf(root, false).lock();
    addLocked(lock);
    add(root, scanned.locator(), lock, scanned.core());
  }

  private void add(RootModule root, OfflineModules located, LockFile lock, Core core) {
    located.borrowed().forEach(borrowed -> modules.add(borrowed.module()));
    if (!root.external().modules().isEmpty() && !holdings.catalog.packages().isEmpty()) {
      reporter.warn(
          "An external module may call any bundled one",
          root.name(),
          root.name()
              + " calls an external module, which may call any bundled one. So every module is"
              + " kept.");
      modules.addAll(holdings.catalog.packages());
    }
    root.providers()
        .forEach((address, needs) -> addProvider(address, Need.pool(needs), lock, core));
  }

  /** State may need a locked provider that the code no longer names. */
  private void addLocked(LockFile lock) {
    for (Product product : holdings.versions.products()) {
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
    candidates.addAll(holdings.candidates(address, pooled, core));
    for (Platform platform : holdings.manifest.platforms()) {
      for (Version version : candidates) {
        if (holdings.lists(address, version, platform)) {
          addVersion(address, version);
          if (holdings.has(new PackageId(address, version, platform))) {
            break;
          }
        }
      }
    }
  }

  private void addVersion(Product product, Version version) {
    holdings.versions.packagesOf(product, version).forEach(facts -> packages.add(facts.id()));
  }

  /** Adds the modules that the chosen modules call, and the newest providers that each allows. */
  public void addNeedsOf(Predicate<ModulePackage> chosen) {
    EstateReader reader =
        new EstateReader(
            bundle,
            bundle.options(Exclusions.NONE, CodeSettings.NONE, environment),
            OfflineModules.Installed.IF_NOT_BUNDLED);
    PackageParts parts = new PackageParts(bundle, environment);
    Core core = holdings.manifest.core();
    Problems problems = new Problems();
    problems.forEach(
        holdings.catalog.packages().stream().filter(holdings::has).filter(chosen).toList(),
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
