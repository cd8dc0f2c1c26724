package dev.tfbundle.site.relock;

import dev.tfbundle.estate.ModuleCall;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.support.zip.EntryNames;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a manifest on its own knows of a module: the needs of the parts that its root modules call.
 */
final class RecordedModules {
  private RecordedModules() {}

  /**
   * A recorded call to that part of the package and all below it, as they would be under another
   * key.
   */
  static List<ModuleRecord> of(
      Holdings holdings, ModulePackage module, ModuleCall call, String key) {
    String part = RelativePaths.clean(OfflineModules.partOf(module, call));
    for (ConfigurationRecord configuration : holdings.manifest.configurations()) {
      for (ModuleRecord record : configuration.downloadedModules()) {
        if (module.hash().equals(record.hash())
            && (call.isMetBy(record) || RelativePaths.clean(record.subdirectory()).equals(part))) {
          List<ModuleRecord> records = rekey(configuration, record.key(), key);
          if (records.stream()
              .allMatch(below -> below.hash() == null || packageOf(holdings, below).isPresent())) {
            return records;
          }
        }
      }
    }
    throw new Obstacle(
        new Failure(
            "The bundle holds the module "
                + module
                + ", but a manifest does not say what this part of it needs. Name the bundle"
                + " itself."));
  }

  static Optional<ModulePackage> packageOf(Holdings holdings, ModuleRecord record) {
    return holdings.catalog.packages().stream()
        .filter(module -> module.hash().equals(record.hash()))
        .findFirst();
  }

  private static List<ModuleRecord> rekey(
      ConfigurationRecord configuration, String oldKey, String newKey) {
    String oldDirectory = ModuleRecord.packageDirectory(oldKey);
    List<ModuleRecord> records = new ArrayList<>();
    for (ModuleRecord module : configuration.modules()) {
      if ((module.key() + ".").startsWith(oldKey + ".")) {
        if (!EntryNames.requireNormal(module.directory()).startsWith(oldDirectory)) {
          throw new Failure(
              "The manifest puts the module " + module.key() + " outside its package.");
        }
        records.add(
            module
                .withKey(newKey + module.key().substring(oldKey.length()))
                .withDirectory(
                    ModuleRecord.packageDirectory(newKey)
                        + module.directory().substring(oldDirectory.length())));
      }
    }
    return records;
  }
}
