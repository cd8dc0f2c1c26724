package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.Format1Upgrade;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.support.io.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Notices what someone deleted from a directory by hand. It reads no file's content. */
public final class MissingInstalledFiles {
  private MissingInstalledFiles() {}

  /**
   * The manifest less each package and module that lacks a file; as it is unless the bundle is a
   * directory.
   */
  public static Manifest of(Path bundle, Manifest manifest) {
    if (!Files.isDirectory(bundle)) {
      return manifest;
    }
    List<ManifestPackage> packages =
        manifest.packages().stream()
            .filter(record -> hasAll(bundle, record.placement().paths().keySet()))
            .toList();
    List<ModulePackage> modules =
        manifest.modules().stored().stream()
            .filter(
                module ->
                    hasAll(bundle, module.files().stream().map(StoredModuleFile::path).toList()))
            .toList();
    if (manifest.modules().copied().isEmpty()) {
      return manifest.withContent(
          packages, manifest.configurations(), manifest.modules().withStored(modules));
    }
    List<RootModuleRecord> roots =
        manifest.configurations().stream()
            .map(record -> withoutLostCopies(bundle, record))
            .toList();
    return manifest.withContent(packages, roots, Format1Upgrade.modulesOf(roots, manifest.tool()));
  }

  /** The packages and modules that {@link #of} took out of a manifest. */
  public static List<String> lost(Manifest whole, Manifest present) {
    Set<String> lost = new LinkedHashSet<>(namesIn(whole));
    lost.removeAll(namesIn(present));
    return List.copyOf(lost);
  }

  private static Set<String> namesIn(Manifest manifest) {
    Set<String> names = new LinkedHashSet<>();
    manifest.packages().forEach(record -> names.add(record.id().toString()));
    manifest.modules().held().forEach(module -> names.add(module.toString()));
    return names;
  }

  private static boolean hasAll(Path bundle, Collection<String> paths) {
    return paths.stream().map(bundle::resolve).allMatch(Files::isRegularFile);
  }

  private static RootModuleRecord withoutLostCopies(Path bundle, RootModuleRecord record) {
    List<ResolvedModuleCall> calls = new ArrayList<>();
    for (ResolvedModuleCall call : record.modules()) {
      Path copy = bundle.resolve(record.pathOf(ResolvedModuleCall.packageDirectory(call.key())));
      if (call.hash() == null || !Disk.children(copy).isEmpty()) {
        calls.add(call);
      }
    }
    return record.withModules(calls, record.hasCopies());
  }
}
