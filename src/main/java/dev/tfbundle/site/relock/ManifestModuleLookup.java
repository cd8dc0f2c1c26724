package dev.tfbundle.site.relock;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a manifest on its own knows of a module: the needs of the parts that its root modules call.
 */
final class ManifestModuleLookup {
  private ManifestModuleLookup() {}

  /**
   * A recorded call to that part of the package and all below it, as they would be under another
   * key.
   */
  static List<ResolvedModuleCall> of(
      BundleInventory inventory, ModulePackage module, ModuleCall call, String key) {
    String part = RelativePaths.clean(OfflineModuleLocator.partOf(module, call));
    for (RootModuleRecord configuration : inventory.manifest.configurations()) {
      for (ResolvedModuleCall record : configuration.downloadedModules()) {
        if (module.hash().equals(record.hash())
            && (call.isMetBy(record) || RelativePaths.clean(record.subdirectory()).equals(part))) {
          List<ResolvedModuleCall> records = rekey(configuration, record.key(), key);
          if (records.stream()
              .allMatch(below -> below.hash() == null || packageOf(inventory, below).isPresent())) {
            return records;
          }
        }
      }
    }
    throw new FatalFailure(
        new Failure(
            "The bundle holds the module "
                + module
                + ", but a manifest does not say what this part of it needs. Name the bundle"
                + " itself."));
  }

  static Optional<ModulePackage> packageOf(BundleInventory inventory, ResolvedModuleCall record) {
    return inventory.catalog.packages().stream()
        .filter(module -> module.hash().equals(record.hash()))
        .findFirst();
  }

  private static List<ResolvedModuleCall> rekey(
      RootModuleRecord configuration, String oldKey, String newKey) {
    String oldDirectory = ResolvedModuleCall.packageDirectory(oldKey);
    List<ResolvedModuleCall> records = new ArrayList<>();
    for (ResolvedModuleCall module : configuration.modules()) {
      if ((module.key() + ".").startsWith(oldKey + ".")) {
        if (!ZipEntryNames.requireNormal(module.directory()).startsWith(oldDirectory)) {
          throw new Failure(
              "The manifest puts the module " + module.key() + " outside its package.");
        }
        records.add(
            module
                .withKey(newKey + module.key().substring(oldKey.length()))
                .withDirectory(
                    ResolvedModuleCall.packageDirectory(newKey)
                        + module.directory().substring(oldDirectory.length())));
      }
    }
    return records;
  }
}
