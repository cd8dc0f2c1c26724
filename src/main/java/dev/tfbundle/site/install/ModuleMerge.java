package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.BundledModules;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRefTable;
import dev.tfbundle.support.Problems;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Adds module packages to those installed. None goes, though a ref may come to mean another. */
final class ModuleMerge {
  private final SortedMap<ModuleId, ModulePackage> held = new TreeMap<>();
  private final ModuleRefTable refs = new ModuleRefTable();
  private final List<ModulePackage> awaited;
  private final List<String> warnings = new ArrayList<>();

  ModuleMerge(Manifest installed) {
    awaited = installed.modules().required();
    installed.modules().held().forEach(this::hold);
    addRefs(
        installed.modules().held(), ", since format 1 does not record which was installed last");
  }

  void add(Manifest bundle, Problems problems) {
    for (ModulePackage needed : bundle.modules().required()) {
      ModulePackage present = held.get(needed.id());
      if (present == null) {
        problems.add(
            "This delta needs the module "
                + needed
                + ", which is not installed. Install the bundle that holds it first.");
        continue;
      }
      if (present.git().isEmpty() && !needed.git().isEmpty()) {
        warnings.add(
            "The module "
                + needed
                + " is installed without its git objects, and this delta leaves them out. Install"
                + " the bundle that holds them.");
      }
    }
    bundle.modules().held().forEach(this::hold);
    addRefs(bundle.modules().known(), "");
  }

  private void hold(ModulePackage incoming) {
    ModulePackage present = held.getOrDefault(incoming.id(), incoming);
    boolean presentIsRicher =
        incoming.zip() == null || (incoming.git().isEmpty() && !present.git().isEmpty());
    held.put(incoming.id(), presentIsRicher ? present : incoming);
  }

  private void addRefs(List<ModulePackage> modules, String reason) {
    refs.add(modules).forEach(change -> warnings.add(change + reason + ". Both stay installed."));
  }

  /** Those of format 1 have no zip yet. */
  BundledModules bundledModules() {
    return new BundledModules(
        held.values().stream().map(module -> module.withRefs(refs.refsOf(module))).toList(),
        awaited.stream().filter(module -> !held.containsKey(module.id())).toList());
  }

  List<String> warnings() {
    return warnings;
  }
}
