package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out the lock file that fits a root module to a bundle. */
final class LockFilePlanner {
  private final OfflineBundle bundle;
  private final BundleInventory inventory;
  private final OfflineScanner reader;
  private final CoreMatcher cores;
  private final ProviderMatcher providers;
  private final @Nullable Core named;
  private final boolean upgrade;
  private final Reporter reporter;

  LockFilePlanner(
      OfflineBundle bundle,
      OfflineScanner reader,
      @Nullable Core named,
      boolean upgrade,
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
    this.reporter = reporter;
  }

  ScannedRootModule<OfflineModuleLocator> read(DiscoveredRootModule root) {
    return reader.read(root, inventory.coresFor(inventory.judgedPlatforms()), named);
  }

  ProviderMatcher providers() {
    return providers;
  }

  CoreMatcher cores() {
    return cores;
  }

  LockFilePlan plan(ScannedRootModule<OfflineModuleLocator> scanned) {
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
    return new LockFilePlan(scanned, existing, lock, changed);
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

  List<String> coreFaults(ScannedRootModule<?> root) {
    return inventory.judgedPlatforms().stream()
        .flatMap(platform -> cores.faults(root, platform).stream())
        .distinct()
        .toList();
  }

  void warn(String kind, String name, List<String> messages) {
    messages.forEach(message -> reporter.warn(kind, name, message));
  }

  List<String> platformWarnings(LockFilePlan plan) {
    return about(plan.scanned().module().name(), providers.platformWarnings(plan.lock()));
  }

  private static List<String> about(String name, List<String> sentences) {
    return sentences.stream().map(sentence -> name + ": " + sentence).toList();
  }
}
