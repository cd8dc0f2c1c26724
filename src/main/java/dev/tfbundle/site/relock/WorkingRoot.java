package dev.tfbundle.site.relock;

import dev.tfbundle.estate.CoreChoice;
import dev.tfbundle.estate.CorePins;
import dev.tfbundle.estate.DataDirectory;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ModuleCall;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.Scan;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.ScannedRoot;
import dev.tfbundle.estate.Search;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.ModuleIndex;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The code that a command is about to run in, as it fits a bundle. Lock files are only read. */
public final class WorkingRoot {
  // A wrapper may be started anywhere, even at the top of a disk.
  private static final int MOST_FOLDERS = 20_000;

  /** A call that {@code init} would download, and the bundle's package for it. */
  public record Download(ModuleCall call, ModulePackage module, boolean byTerragrunt) {}

  private final LocalBundle bundle;
  private final ScanOptions options;
  private final EstateReader reader;
  private final List<Core> cores;
  private final boolean upgrade;
  private final Reporter reporter;
  private @Nullable ScannedRoot<OfflineModules> reading;

  /** With {@code upgrade}, nothing installed or locked counts. */
  public WorkingRoot(LocalBundle bundle, ScanOptions options, boolean upgrade, Reporter reporter) {
    this.bundle = bundle;
    this.options = options;
    this.reader =
        new EstateReader(
            bundle,
            options,
            upgrade ? OfflineModules.Installed.IF_NOT_BUNDLED : OfflineModules.Installed.ALWAYS);
    this.cores = bundle.holdings.coresFor(Set.of(Platform.ofThisMachine()));
    this.upgrade = upgrade;
    this.reporter = reporter;
  }

  /**
   * Reads the root module in the directory, if there is one, and returns the core that it runs
   * with.
   */
  public Optional<Core> read(Path directory, @Nullable Core named) {
    Search search = new Search.Finder(Exclusions.NONE, options.environment()).exactlyAt(directory);
    Root root =
        new Scan(List.of(search), options, reader.bundleOnly())
            .nextRoots().stream()
                .filter(found -> found.directory().equals(search.base()))
                .findFirst()
                .orElse(null);
    if (root == null) {
      return Optional.empty();
    }
    ScannedRoot<OfflineModules> read = reader.read(root, cores, named);
    reading = read;
    read.warnOfPins(reporter);
    noteLacks(read);
    return Optional.of(read.core());
  }

  /** The core for a directory whose code is not read: the pinned one, or else the newest. */
  public Core pinnedCore(Path directory) {
    CorePins.Found found =
        new CorePins(options.tool(), options.environment()).of(new Root.Plain(directory, false));
    return CoreChoice.of(options.tool(), cores, null, found.pins(), List.of()).core();
  }

  /**
   * The root modules at or under a directory, by the core that each runs with. Those with a fault
   * have no say.
   */
  public Map<Core, List<String>> coresUnder(Path directory) {
    EstateReader others = new EstateReader(bundle, options, OfflineModules.Installed.ALWAYS);
    Search search =
        new Search.Finder(Exclusions.NONE, options.environment(), MOST_FOLDERS)
            .under(directory, "");
    List<Root> roots =
        new Scan(List.of(search), options, others.bundleOnly())
            .nextRoots().stream().filter(root -> !root.isOptional()).toList();
    Map<Core, List<String>> byCore = new LinkedHashMap<>();
    for (ScannedRoot<OfflineModules> read :
        new Problems().map(roots, root -> others.read(root, cores, null))) {
      byCore.computeIfAbsent(read.core(), unused -> new ArrayList<>()).add(read.module().name());
    }
    return byCore;
  }

  private void noteLacks(ScannedRoot<OfflineModules> read) {
    // Other faults are for the command itself to report.
    Problems others = new Problems();
    CoreFit fit = new CoreFit(bundle.holdings, null);
    if (fit.best(read, Platform.ofThisMachine()).isEmpty()) {
      others.attempt(() -> fit.noteLacks(read, reader.shortfall));
    }
    others.attempt(
        () ->
            new ProviderFit(bundle, reader.shortfall)
                .lock(reader.lockFileOf(read.module(), upgrade), read, others));
  }

  /** Whether there was a root module, and it could be read. */
  public boolean isKnown() {
    return reading != null;
  }

  /** False for a Terragrunt unit that runs in a copy, where placed modules would not be seen. */
  public boolean runsInPlace() {
    return reading != null
        && (reading.root() instanceof Root.Plain
            || (reading.root() instanceof Root.OfUnit found && found.unit().source().isEmpty()));
  }

  public Shortfall shortfall() {
    return reader.shortfall;
  }

  public List<Download> downloads() {
    if (reading == null) {
      return List.of();
    }
    OfflineModules modules = reading.locator();
    return modules.borrowed().stream()
        .map(
            each ->
                new Download(
                    modules.callOf(each),
                    each.module(),
                    each.key().startsWith(ModuleIndex.TERRAGRUNT_PREFIX)))
        .toList();
  }

  /**
   * Places every one of the downloads: when {@code init} fetches a module, it forgets all below it.
   */
  public void placeModules() throws IOException {
    if (reading != null) {
      ModuleInstaller.install(
          bundle.packages,
          reading.module(),
          DataDirectory.of(options.environment()),
          reading.locator().borrowed());
    }
  }
}
