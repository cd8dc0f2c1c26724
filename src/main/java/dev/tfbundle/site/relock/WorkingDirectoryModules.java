package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.CoreChoice;
import dev.tfbundle.estate.rootmodule.CoreVersionPinFinder;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The code that a command is about to run in, as it fits a bundle. Lock files are only read. */
public final class WorkingDirectoryModules {
  /** A wrapper may be started anywhere, even at the top of a disk. */
  public static final int MOST_FOLDERS = 20_000;

  private final OfflineBundle bundle;
  private final ScanOptions options;
  private final OfflineScanner reader;
  private final OfflineScanner others;
  private final List<Core> cores;
  private final boolean upgrade;
  private final Reporter reporter;

  /** With {@code upgrade}, nothing installed or locked counts. */
  public WorkingDirectoryModules(
      OfflineBundle bundle, ScanOptions options, boolean upgrade, Reporter reporter) {
    this.bundle = bundle;
    this.options = options;
    OfflineModuleLocator.Installed policy =
        upgrade
            ? OfflineModuleLocator.Installed.IF_NOT_BUNDLED
            : OfflineModuleLocator.Installed.ALWAYS;
    this.reader = new OfflineScanner(bundle, options, policy);
    this.others = new OfflineScanner(bundle, options, policy);
    this.cores = bundle.inventory.coresFor(Set.of(Platform.ofThisMachine()));
    this.upgrade = upgrade;
    this.reporter = reporter;
  }

  /**
   * Reads the root module in the directory, if there is one, and notes what the bundle lacks for
   * it.
   */
  public Optional<OfflineRootModule> read(Path directory, @Nullable Core named) {
    FolderSearch search =
        new FolderSearch.Finder(Exclusions.NONE, options.environment()).exactlyAt(directory);
    DiscoveredRootModule root =
        new CodeScan(List.of(search), options, reader.bundleOnly())
            .nextRoots().stream()
                .filter(found -> found.directory().equals(search.base()))
                .findFirst()
                .orElse(null);
    if (root == null) {
      return Optional.empty();
    }
    ScannedRootModule<OfflineModuleLocator> read = reader.read(root, cores, named);

    read.warnOfPins(reporter);
    recordMissing(read, reader);
    return Optional.of(new OfflineRootModule(bundle, read));
  }

  /** The core for a directory whose code is not read: the pinned one, or else the newest. */
  public Core pinnedCore(Path directory) {
    CoreVersionPinFinder.Found found =
        new CoreVersionPinFinder(options.tool(), options.environment())
            .of(new DiscoveredRootModule.Plain(directory, false));
    return CoreChoice.of(options.tool(), cores, null, found.pins(), List.of()).core();
  }

  /**
   * Reads the root modules at or under a directory that have no fault, and notes what the bundle
   * lacks for them.
   */
  public List<OfflineRootModule> readAll(Path directory, @Nullable Core named) {
    FolderSearch search =
        new FolderSearch.Finder(Exclusions.NONE, options.environment(), MOST_FOLDERS)
            .under(directory, "");
    CodeScan scan = others.scan(List.of(search), others.bundleOnly(), new Problems());
    List<DiscoveredRootModule> roots =
        scan.nextRoots().stream().filter(root -> !root.isOptional()).toList();
    List<ScannedRootModule<OfflineModuleLocator>> read =
        IgnoredFailures.eachReadable(roots, root -> others.read(root, cores, named));
    read.forEach(each -> recordMissing(each, others));
    return read.stream().map(each -> new OfflineRootModule(bundle, each)).toList();
  }

  /** What {@link #readAll} found missing. */
  public MissingDependencies missingDependenciesOfAll() {
    return others.missingDependencies;
  }

  private void recordMissing(ScannedRootModule<OfflineModuleLocator> read, OfflineScanner by) {
    // Other faults are for the command itself to report.
    Problems faults = new Problems();
    CoreMatcher fit = new CoreMatcher(bundle.inventory, null);
    if (fit.best(read, Platform.ofThisMachine()).isEmpty()) {
      faults.attempt(() -> fit.recordMissing(read, by.missingDependencies));
    }
    faults.attempt(
        () ->
            new ProviderMatcher(bundle, by.missingDependencies)
                .lock(by.lockFileOf(read.module(), upgrade), read, faults));
  }

  public MissingDependencies missingDependencies() {
    return reader.missingDependencies;
  }
}
