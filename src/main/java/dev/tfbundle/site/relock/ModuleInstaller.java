package dev.tfbundle.site.relock;

import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.ModuleIndex;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Scratch;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.EntryNames;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Copies a bundle's modules into a root module's {@code .terraform/modules}. */
final class ModuleInstaller {
  private ModuleInstaller() {}

  /** The index is written last, so {@code init} never takes a half-copied module for installed. */
  static void install(BundleFiles bundle, RootModule root, List<OfflineModules.Borrowed> modules)
      throws IOException {
    Path directory =
        Files.createDirectories(root.directory().resolve(ModuleRecord.INSTALL_DIRECTORY));
    try (Scratch scratch = Scratch.in(directory)) {
      Map<Path, Path> staged = new LinkedHashMap<>();
      for (OfflineModules.Borrowed module : modules) {
        staged.put(
            directory.resolve(EntryNames.requireNormal(module.record().key())),
            stage(bundle, module, scratch.newPath()));
      }
      for (Map.Entry<Path, Path> move : staged.entrySet()) {
        if (Files.exists(move.getKey(), LinkOption.NOFOLLOW_LINKS)) {
          Disk.move(move.getKey(), scratch.newPath());
        }
        Disk.move(move.getValue(), move.getKey());
      }
    }
    Disk.replace(root.directory().resolve(ModuleIndex.PATH), ModuleIndex.render(root.modules()));
  }

  private static Path stage(BundleFiles bundle, OfflineModules.Borrowed module, Path staging)
      throws IOException {
    String prefix = module.bundlePath() + "/";
    Map<String, Sha256> hashes = new HashMap<>();
    Files.createDirectory(staging);
    for (String path : bundle.paths().stream().filter(each -> each.startsWith(prefix)).toList()) {
      String name = EntryNames.requireNormal(path.substring(prefix.length()));
      Path file = staging.resolve(name);
      Files.createDirectories(Disk.parent(file));
      try (OutputStream out = Files.newOutputStream(file)) {
        hashes.put(name, bundle.copy(path, out).sha256());
      }
      Disk.setMode(file, bundle.isExecutable(path).orElse(false));
    }
    if (!DirHash.of(hashes).equals(module.record().hash())) {
      throw new Failure(
          module.bundlePath()
              + " in the bundle does not match its manifest. Run \"bundle verify\".");
    }
    return staging;
  }
}
