package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import java.io.IOException;
import java.util.Set;

/** Checks that each module which a delta leaves out is in the directory, and whole. */
record DeltaModuleCheck(
    VerifiedBundle bundle, InstallDirectory target, Format1ModulePacker packer) {
  void run(Manifest manifest) {
    Set<ModuleId> needed = ModulePackage.idsOf(bundle.manifest().modules().required());
    Problems problems = new Problems();
    packer.lost().stream()
        .filter(module -> needed.contains(module.id()))
        .forEach(module -> problems.add(gone(module)));
    problems.forEach(
        manifest.modules().stored().stream()
            .filter(module -> needed.contains(module.id()))
            .toList(),
        this::requireWhole);
    problems.throwIfAny();
  }

  private void requireWhole(ModulePackage module) throws IOException {
    for (StoredModuleFile file : module.files()) {
      boolean coming =
          packer.zips().containsKey(file.path())
              || bundle.checked().listed().containsKey(file.path());
      if (!coming && !target.has(file.path(), file.sha256())) {
        throw gone(module);
      }
    }
  }

  private static Failure gone(ModulePackage module) {
    return new Failure(
        "This delta needs the module "
            + module
            + ", whose files are gone or damaged. Install the bundle that holds it first.");
  }
}
