package dev.tfbundle.format.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Product;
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
public final class DerivedFiles {
  private DerivedFiles() {}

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
            configuration.pathOf(ModuleIndex.PATH), ModuleIndex.render(configuration.modules()));
      }
    }
    return files;
  }

  private static LockFile lockFile(Manifest manifest) {
    SortedMap<ProviderAddress, LockEntry> providers = new TreeMap<>();
    VersionIndex index = manifest.byVersion();
    for (Product product : index.products()) {
      if (product instanceof ProviderAddress address) {
        List<PackageFacts> newest = index.packagesOf(address, index.versionsOf(address).last());
        providers.put(
            address,
            PackageFacts.lockEntry(
                newest,
                newest.stream()
                    .map(PackageFacts::constraints)
                    .reduce(Constraints.ANY, Constraints::and),
                Set.of()));
      }
    }
    return new LockFile(providers);
  }
}
