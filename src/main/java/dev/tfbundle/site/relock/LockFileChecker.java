package dev.tfbundle.site.relock;

import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks a root module against a bundle, and writes nothing. */
record LockFileChecker(OfflineBundle bundle, LockFilePlanner planner, Reporter reporter) {
  /** Fails unless {@code init} will work from the bundle with the lock file as it stands. */
  LockResult check(ScannedRootModule<OfflineModuleLocator> root) {
    String name = root.module().name();
    LockFilePlan plan = planner.plan(root);
    Problems problems = new Problems();
    Set<Platform> complete = planner.providers().platformsWithAll(plan.lock());
    List<String> platformWarnings = planner.platformWarnings(plan);
    if (complete.isEmpty()) {
      platformWarnings.forEach(problems::add);
    } else {
      planner.warn("A provider is not bundled for every platform", name, platformWarnings);
    }
    if ((complete.isEmpty() ? bundle.inventory.judgedPlatforms() : complete)
        .stream().anyMatch(platform -> planner.cores().faults(root, platform).isEmpty())) {
      planner.warn("The bundle has no core for a root module", name, planner.coreFaults(root));
    } else {
      planner.coreFaults(root).forEach(problems::add);
    }
    boolean onlyAsZips = planner.providers().checkHashes(plan.existing(), problems);
    problems.throwIfAny();

    warnOfMissingLockedProviders(name, plan.existing());
    OfflineRootModule reading = new OfflineRootModule(bundle, root);
    if (!reading.runsInPlace() && bundle.packages.areAvailable()) {
      warnOfUnservableModules(name, reading);
    }
    return plan.result(
        plan.modules().size(), onlyAsZips || (reading.runsInPlace() && !plan.modules().isEmpty()));
  }

  private void warnOfMissingLockedProviders(String name, LockedProviders existing) {
    for (Map.Entry<ProviderAddress, Version> locked : existing.onlyLocked().entrySet()) {
      ProviderAddress address = locked.getKey();
      if (!existing.inState().contains(address)
          && bundle.inventory.versions.packagesOf(address, locked.getValue()).isEmpty()) {
        reporter.warn(
            "The bundle lacks a provider that only a lock file names",
            name,
            "The bundle lacks "
                + address
                + " "
                + locked.getValue()
                + ", which only "
                + existing.shownAs()
                + " names. If remote state still has its resources, init will fail.");
      }
    }
  }

  private void warnOfUnservableModules(String name, OfflineRootModule reading) {
    for (var download : reading.downloads()) {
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
                          + "."));
    }
  }
}
