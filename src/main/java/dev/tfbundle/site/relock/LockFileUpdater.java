package dev.tfbundle.site.relock;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Works out the lock file that fits a root module to a bundle, and writes it or only checks. */
final class LockFileUpdater {
  /** {@code lock} has only the bundled providers. */
  private record Fit(
      ScannedRootModule<OfflineModuleLocator> scanned,
      LockedProviders existing,
      LockFile lock,
      boolean changed) {
    List<OfflineModuleLocator.BundledCall> modules() {
      return scanned.locator().fromBundle();
    }

    LockResult result(int modules, boolean neededToActivate) {
      Set<ProviderAddress> locked = whole().providers().keySet();
      boolean neededForReadOnly = !locked.equals(existing.lock().providers().keySet());
      return new LockResult(
          scanned.root().directory(),
          whole(),
          changed,
          modules,
          scanned.choice().fits() ? scanned.core() : null,
          scanned.module().unknownCodeWarnings().isEmpty(),
          neededToActivate,
          neededForReadOnly,
          scanned.module().external().names());
    }

    LockFile whole() {
      return existing.withExternal(lock);
    }
  }

  private final OfflineBundle bundle;
  private final BundleInventory inventory;
  private final OfflineScanner reader;
  private final CoreMatcher cores;
  private final ProviderMatcher providers;
  private final @Nullable Core named;
  private final boolean upgrade;
  private final Environment environment;
  private final Reporter reporter;
  private final Set<Path> filledDirectories = new HashSet<>();

  LockFileUpdater(
      OfflineBundle bundle,
      OfflineScanner reader,
      @Nullable Core named,
      boolean upgrade,
      Environment environment,
      Reporter reporter) {
    this.bundle = bundle;
    this.inventory = bundle.inventory;
    this.reader = reader;
    this.named = named;
    this.cores =
        new CoreMatcher(
            inventory,
            inventory.coresFor(inventory.judgedPlatforms()).stream()
                    .anyMatch(core -> core.equals(named))
                ? named
                : null);
    this.providers = new ProviderMatcher(bundle, reader.missingDependencies);
    this.upgrade = upgrade;
    this.environment = environment;
    this.reporter = reporter;
  }

  ScannedRootModule<OfflineModuleLocator> read(DiscoveredRootModule root) {
    return reader.read(root, inventory.coresFor(inventory.judgedPlatforms()), named);
  }

  LockResult write(ScannedRootModule<OfflineModuleLocator> root) throws IOException {
    Path directory = root.root().directory();
    String name = root.module().name();
    Fit fit = fit(root);
    warn("The bundle has no core for a root module", name, coreFaults(root));
    if (!Files.isDirectory(directory)) {
      reporter.warn(
          "A unit has no place for a lock file yet",
          name,
          name
              + " has no place for a lock file yet. Run \"terragrunt stack generate\", and then"
              + " this again.");
      return new Fit(root, fit.existing, fit.lock, false).result(0, false);
    }
    warn(
        "A provider is not bundled for every platform",
        name,
        about(name, providers.platformWarnings(fit.lock)));

    int installed = installModules(fit);
    if (fit.changed) {
      Disk.replace(
          directory.resolve(LockFile.NAME),
          fit.whole().render(inventory.manifest.tool()).getBytes(UTF_8));
    }
    for (ProviderAddress address : fit.existing.onlyLocked().keySet()) {
      if (!fit.lock.providers().containsKey(address)) {
        reporter.warn(
            "A provider that only the lock file named was dropped",
            name,
            name
                + ": dropped "
                + address
                + " from the lock file, since neither the code nor local state names it. If remote"
                + " state does, init adds it again.");
      }
    }
    return fit.result(installed, false);
  }

  private int installModules(Fit fit) throws IOException {
    RootModule root = fit.scanned.module();
    if (fit.modules().isEmpty()) {
      return 0;
    }
    if (!bundle.packages.areAvailable()) {
      reporter.warn(
          "A manifest does not hold the modules",
          root.name(),
          root.name()
              + " still needs its modules, and a manifest does not hold them. Run this again with"
              + " the bundle itself.");
      return 0;
    }
    TfDataDirectory data = TfDataDirectory.of(environment);
    if (!filledDirectories.add(data.in(root.directory()).normalize())) {
      throw new Failure(
          root.name()
              + " would share TF_DATA_DIR with another root module, and replace its modules. Lock"
              + " one at a time, or make TF_DATA_DIR a relative path.");
    }
    ModuleInstaller.install(bundle.packages, root, data, fit.modules());
    if (fit.scanned.root() instanceof DiscoveredRootModule.OfUnit) {
      reporter.warn(
          "Terragrunt does not read the modules that were copied",
          root.name(),
          root.name()
              + ": Terragrunt works in a copy that has no .terraform/modules, so it will not read"
              + " the modules that were copied there. Start it with \"bundle run\", or use \"bundle"
              + " serve\".");
    }
    return fit.modules().size();
  }

  /** Fails unless {@code init} will work from the bundle with the lock file as it stands. */
  LockResult check(ScannedRootModule<OfflineModuleLocator> root) {
    String name = root.module().name();
    Fit fit = fit(root);
    Problems problems = new Problems();
    Set<Platform> complete = providers.platformsWithAll(fit.lock);
    List<String> platformWarnings = about(name, providers.platformWarnings(fit.lock));
    if (complete.isEmpty()) {
      platformWarnings.forEach(problems::add);
    } else {
      warn("A provider is not bundled for every platform", name, platformWarnings);
    }
    if ((complete.isEmpty() ? inventory.judgedPlatforms() : complete)
        .stream().anyMatch(platform -> cores.faults(root, platform).isEmpty())) {
      warn("The bundle has no core for a root module", name, coreFaults(root));
    } else {
      coreFaults(root).forEach(problems::add);
    }
    boolean onlyAsZips = providers.checkHashes(fit.existing, problems);
    problems.throwIfAny();

    fit.existing
        .onlyLocked()
        .forEach(
            (address, version) -> {
              if (!fit.existing.inState().contains(address)
                  && inventory.versions.packagesOf(address, version).isEmpty()) {
                reporter.warn(
                    "The bundle lacks a provider that only a lock file names",
                    name,
                    "The bundle lacks "
                        + address
                        + " "
                        + version
                        + ", which only "
                        + fit.existing.shownAs()
                        + " names. If remote state still has its resources, init will fail.");
              }
            });
    OfflineRootModule reading = new OfflineRootModule(bundle, root);
    if (!reading.runsInPlace() && bundle.packages.areAvailable()) {
      reading
          .downloads()
          .forEach(
              download ->
                  download
                      .whyNotServed()
                      .ifPresent(
                          fault ->
                              reporter.warn(
                                  "Terragrunt cannot get a module from \"bundle run\"",
                                  name,
                                  name
                                      + ": Terragrunt cannot get the module at "
                                      + download.call().at()
                                      + " from \"bundle run\", because "
                                      + fault.reason()
                                      + ".")));
    }
    return fit.result(
        fit.modules().size(), onlyAsZips || (reading.runsInPlace() && !fit.modules().isEmpty()));
  }

  private Fit fit(ScannedRootModule<OfflineModuleLocator> scanned) {
    RootModule root = scanned.module();
    OfflineModuleLocator modules = scanned.locator();
    warnOfReading(scanned);
    Problems problems = new Problems();
    modules.unread().forEach(problems::add);
    problems.attempt(() -> cores.recordMissing(scanned, reader.missingDependencies));

    LockedProviders existing = reader.lockFileOf(root, upgrade);
    existing.warnOfUnlockedExternal(reporter);
    LockFile lock = providers.lock(existing, scanned, problems);
    lock.providers()
        .forEach(
            (address, entry) ->
                problems.forEach(
                    inventory.versions.packagesOf(address, entry.version()),
                    facts -> bundle.check(facts.id())));
    if (!problems.messages().isEmpty()) {
      coreFaults(scanned).forEach(problems::add);
      problems.throwIfAny();
    }

    Path file = root.directory().resolve(LockFile.NAME);
    boolean changed =
        Files.exists(file)
            ? !TextDecoder.read(file, Limits.DOCUMENT_BYTES)
                .equals(existing.withExternal(lock).render(inventory.manifest.tool()))
            : !lock.providers().isEmpty();
    return new Fit(scanned, existing, lock, changed);
  }

  private void warnOfReading(ScannedRootModule<OfflineModuleLocator> scanned) {
    RootModule root = scanned.module();
    scanned.warnOfPins(reporter);
    root.warnOfUnknownCode(reporter);
    warn(
        "An installed module is not one that the bundle holds",
        root.name(),
        about(root.name(), scanned.locator().warnings()));
    if (!scanned.choice().fits()) {
      return;
    }
    warn(
        "The bundled core is not the one that the code requires",
        root.name(),
        root.versionWarningsFor(scanned.core()));
    if (!bundle.packages.areAvailable() && !scanned.locator().fromBundle().isEmpty()) {
      reporter.warn(
          "A manifest does not say which cores its modules allow",
          root.name(),
          root.name()
              + ": a manifest does not say which cores its modules allow. Name the bundle itself to"
              + " check that.");
    }
  }

  private List<String> coreFaults(ScannedRootModule<?> root) {
    return inventory.judgedPlatforms().stream()
        .flatMap(platform -> cores.faults(root, platform).stream())
        .distinct()
        .toList();
  }

  private void warn(String kind, String name, List<String> messages) {
    messages.forEach(message -> reporter.warn(kind, name, message));
  }

  private static List<String> about(String name, List<String> sentences) {
    return sentences.stream().map(sentence -> name + ": " + sentence).toList();
  }
}
