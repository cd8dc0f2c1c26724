package dev.tfbundle.format.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The files that follow from a manifest alone. {@code verify} derives them again and compares, so
 * their bytes are part of the format: changing one needs a new format version, except for the
 * {@link ActivationScripts}.
 */
public final class ManifestDerivedFiles {
  private ManifestDerivedFiles() {}

  public static Map<String, byte[]> of(Manifest manifest) {
    Map<String, byte[]> files = MirrorIndexes.of(manifest.packages());
    for (String script : ActivationScripts.NAMES) {
      files.put(script, ActivationScripts.current(script));
    }
    if (manifest.core().readsLockFiles()) {
      files.put(LockFile.NAME, lockFile(manifest).render(manifest.tool()).getBytes(UTF_8));
    }
    for (RootModuleRecord configuration : manifest.configurations()) {
      if (configuration.hasCopies()) {
        files.put(
            configuration.pathOf(TerraformModulesJson.PATH),
            TerraformModulesJson.render(configuration.modules()));
      }
    }
    return files;
  }

  private static LockFile lockFile(Manifest manifest) {
    SortedMap<ProviderAddress, LockEntry> providers = new TreeMap<>();
    PackagesByVersion index = manifest.byVersion();
    for (CoreOrProvider product : index.products()) {
      if (product instanceof ProviderAddress address) {
        List<PackageMetadata> newest = index.packagesOf(address, index.versionsOf(address).last());
        providers.put(
            address,
            PackageMetadata.lockEntry(
                newest,
                newest.stream()
                    .map(PackageMetadata::constraints)
                    .reduce(Constraints.ANY, Constraints::and),
                Set.of()));
      }
    }
    return new LockFile(providers);
  }
}
