package dev.tfbundle.site.test;

import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.run.PackageUnpacker;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * An unpacked filesystem mirror, to which {@code init} links, so that each provider is unpacked
 * once.
 */
record TemporaryProviderMirror(BundleSet library, Path directory) {
  /** One that is not here is still served, and unpacked by each root module that takes it. */
  void fill(Collection<PackageId> wanted, WorkerPool workers) throws IOException {
    Files.createDirectories(directory);
    workers.forEach(
        wanted.stream().flatMap(id -> library.find(id).stream()).toList(),
        held ->
            PackageUnpacker.write(
                held,
                directory.resolve(
                    held.id().product() + "/" + held.id().version() + "/" + held.id().platform())));
  }

  /**
   * Holds a copied lock file against the bundle's hashes, and adds the {@code h1:} that a mirror
   * needs. Terraform would compare a {@code zh:} with the zip that {@code run} serves, and has no
   * zip here.
   */
  void fit(Path lockFile, String shownAs) throws IOException {
    // Terraform reports a lock file with a fault in its own words.
    LockFile lock =
        IgnoredFailures.ifValid(() -> LockFile.read(lockFile, shownAs))
            .orElseGet(() -> new LockFile(new TreeMap<>()));
    boolean changed = false;
    for (Map.Entry<ProviderAddress, LockEntry> locked : lock.providers().entrySet()) {
      Set<String> hashes = locked.getValue().hashes();
      BundledPackage held =
          library
              .find(
                  new PackageId(
                      locked.getKey(), locked.getValue().version(), Platform.ofThisMachine()))
              .orElse(null);
      if (held == null || hashes.isEmpty()) {
        continue;
      }
      boolean matches =
          !Collections.disjoint(
              hashes, held.isOriginal() ? held.facts().ownHashes() : List.of(held.facts().h1()));
      // Beside any h1:, Terraform refuses a directory that matches none. With only zh: it would
      // take any.
      changed |= hashes.add(matches ? held.facts().h1() : DirHash.of(Map.of()));
    }
    if (changed) {
      FileOutput.write(lockFile, lock.render(library.wholeManifest().tool()));
    }
  }
}
