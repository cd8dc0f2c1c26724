package dev.tfbundle.site.install;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.site.verify.ChecksumVerifiedFiles;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Root modules' files in the merged directory. Where the bundle has a root module, its copy wins.
 */
record InstalledRootModuleFiles(
    @Nullable VerifiedBundle bundle, InstallDirectory target, Manifest merged) {
  private @Nullable ChecksumVerifiedFiles incoming(RootModuleRecord configuration) {
    return bundle != null && bundle.manifest().configuration(configuration.name()).isPresent()
        ? bundle.checked()
        : null;
  }

  /** The files and hashes as the bundle has them, or as they were installed. */
  SortedMap<String, Sha256> carried(SortedMap<String, Sha256> installed) {
    SortedMap<String, Sha256> files = new TreeMap<>();
    for (RootModuleRecord configuration : merged.configurations()) {
      ChecksumVerifiedFiles incoming = incoming(configuration);
      SortedMap<String, Sha256> listed = incoming == null ? installed : incoming.listed();
      String lock = configuration.pathOf(LockFile.NAME);
      Optional.ofNullable(listed.get(lock)).ifPresent(hash -> files.put(lock, hash));
      if (configuration.hasCopies()) {
        for (ResolvedModuleCall call : configuration.downloadedModules()) {
          files.putAll(
              ZipEntryNames.below(
                  listed, configuration.pathOf(ResolvedModuleCall.packageDirectory(call.key()))));
        }
      }
    }
    return files;
  }

  /**
   * Each lock file, with the hashes of every platform that is now installed, from whichever bundle.
   */
  Map<String, byte[]> lockFiles() throws IOException {
    PackagesByVersion packages = merged.byVersion();
    Map<String, byte[]> files = new TreeMap<>();
    for (RootModuleRecord configuration : merged.configurations()) {
      String path = configuration.pathOf(LockFile.NAME);
      ChecksumVerifiedFiles incoming = incoming(configuration);
      if (incoming != null || target.exists(path)) {
        byte[] content =
            incoming != null
                ? incoming.read(path, Limits.DOCUMENT_BYTES)
                : Disk.read(target.resolve(path), Limits.DOCUMENT_BYTES);
        LockFile lock = LockFile.parse(path, content);
        lock.providers()
            .forEach(
                (address, entry) ->
                    packages
                        .packagesOf(address, entry.version())
                        .forEach(facts -> entry.hashes().addAll(facts.lockHashes())));
        files.put(path, lock.render(merged.tool()).getBytes(UTF_8));
      }
    }
    return files;
  }
}
