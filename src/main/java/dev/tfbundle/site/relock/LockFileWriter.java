package dev.tfbundle.site.relock;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** Writes a root module's lock file, and copies its modules in from the bundle. */
final class LockFileWriter {
  private final OfflineBundle bundle;
  private final LockFilePlanner planner;
  private final Environment environment;
  private final Reporter reporter;
  private final Set<Path> filledDirectories = new HashSet<>();

  LockFileWriter(
      OfflineBundle bundle, LockFilePlanner planner, Environment environment, Reporter reporter) {
    this.bundle = bundle;
    this.planner = planner;
    this.environment = environment;
    this.reporter = reporter;
  }

  LockResult write(ScannedRootModule<OfflineModuleLocator> root) throws IOException {
    Path directory = root.root().directory();
    String name = root.module().name();
    LockFilePlan plan = planner.plan(root);
    planner.warn("The bundle has no core for a root module", name, planner.coreFaults(root));
    if (!Files.isDirectory(directory)) {
      reporter.warn(
          "A unit has no place for a lock file yet",
          name,
          name
              + " has no place for a lock file yet. Run \"terragrunt stack generate\", and then"
              + " this again.");
      return new LockFilePlan(root, plan.existing(), plan.lock(), false).result(0, false);
    }
    planner.warn(
        "A provider is not bundled for every platform", name, planner.platformWarnings(plan));

    int installed = installModules(plan);
    if (plan.changed()) {
      Disk.replace(
          directory.resolve(LockFile.NAME),
          plan.whole().render(bundle.inventory.manifest.tool()).getBytes(UTF_8));
    }
    for (ProviderAddress address : plan.existing().onlyLocked().keySet()) {
      if (!plan.lock().providers().containsKey(address)) {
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
    return plan.result(installed, false);
  }

  private int installModules(LockFilePlan plan) throws IOException {
    RootModule root = plan.scanned().module();
    if (plan.modules().isEmpty()) {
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
    ModuleInstaller.install(bundle.packages, root, data, plan.modules());
    if (plan.scanned().root() instanceof DiscoveredRootModule.OfUnit) {
      reporter.warn(
          "Terragrunt does not read the modules that were copied",
          root.name(),
          root.name()
              + ": Terragrunt works in a copy that has no .terraform/modules, so it will not read"
              + " the modules that were copied there. Start it with \"bundle run\", or use \"bundle"
              + " serve\".");
    }
    return plan.modules().size();
  }
}
