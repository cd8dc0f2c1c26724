package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Gives the copies of modules the modes that their zips under {@code modules/} record. */
final class ModuleCopyPermissions {
  private final InstallDirectory target;
  private final Manifest manifest;
  private final Map<ModuleCallKey, StoredModuleFile> zips = new HashMap<>();
  private final Map<StoredModuleFile, List<ZipEntryInfo>> members = new HashMap<>();

  ModuleCopyPermissions(InstallDirectory target, Manifest manifest) {
    this.target = target;
    this.manifest = manifest;
    manifest
        .modules()
        .stored()
        .forEach(module -> zips.put(ModuleCallKey.of(module), requireNonNull(module.zip())));
  }

  /** Sets them for each call whose zip is among {@code chosen}. */
  void restore(RootModuleRecord configuration, Predicate<StoredModuleFile> chosen)
      throws IOException {
    if (!configuration.hasCopies()) {
      return;
    }
    for (ResolvedModuleCall call : configuration.downloadedModules()) {
      StoredModuleFile zip = zips.get(ModuleCallKey.of(call, manifest));
      if (zip == null || !chosen.test(zip)) {
        continue;
      }
      Path directory =
          target.resolve(configuration.pathOf(ResolvedModuleCall.packageDirectory(call.key())));
      for (ZipEntryInfo member : membersOf(zip)) {
        Path file = directory.resolve(member.name());
        if (Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
            && Disk.isExecutable(file) != member.executable()) {
          Disk.setMode(file, member.executable());
        }
      }
    }
  }

  private List<ZipEntryInfo> membersOf(StoredModuleFile zip) throws IOException {
    List<ZipEntryInfo> known = members.get(zip);
    if (known == null) {
      try (FileBytes bytes = new FileBytes(target.resolve(zip.path()))) {
        known = ZipDirectoryReader.readPackage(bytes);
      }
      members.put(zip, known);
    }
    return known;
  }
}
