package dev.tfbundle.site.install;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.io.IOException;
import java.util.Map;
import java.util.TreeMap;

/**
 * Root modules' files in the merged directory. Where the bundle has a root module, its copy wins.
 */
record ConfigurationFiles(VerifiedBundle bundle, Target target, Manifest merged) {
  private boolean isIncoming(ConfigurationRecord configuration) {
    return bundle.manifest().configuration(configuration.name()).isPresent();
  }

  /** The files and hashes as the bundle has them, or as they were installed. */
  Map<String, Sha256> carried(Map<String, Sha256> installed) {
    Map<String, Sha256> files = new TreeMap<>();
    for (ConfigurationRecord configuration : merged.configurations()) {
      String modules = configuration.pathOf(ModuleRecord.INSTALL_DIRECTORY + "/");
      (isIncoming(configuration) ? bundle.checked().listed() : installed)
          .forEach(
              (path, hash) -> {
                if (path.equals(configuration.pathOf(LockFile.NAME)) || path.startsWith(modules)) {
                  files.put(path, hash);
                }
              });
    }
    return files;
  }

  /**
   * Each lock file, with the hashes of every platform that is now installed, from whichever bundle.
   */
  Map<String, byte[]> lockFiles() throws IOException {
    VersionIndex packages = merged.byVersion();
    Map<String, byte[]> files = new TreeMap<>();
    for (ConfigurationRecord configuration : merged.configurations()) {
      String path = configuration.pathOf(LockFile.NAME);
      if (isIncoming(configuration) || target.exists(path)) {
        byte[] content =
            isIncoming(configuration)
                ? bundle.checked().read(path, Limits.DOCUMENT_BYTES)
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
