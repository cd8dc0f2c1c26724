package dev.tfbundle.site.verify;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.format.storage.ActivationScripts;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.DerivedFiles;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;

/**
 * Holds the list of files against the manifest: each is accounted for, and is what it should be.
 */
final class InventoryCheck {
  private final CheckedFiles checked;
  private final Manifest manifest;
  private final Problems problems;
  private final Set<String> unexplained;

  InventoryCheck(CheckedFiles checked, Manifest manifest, Problems problems) {
    this.checked = checked;
    this.manifest = manifest;
    this.problems = problems;
    this.unexplained = new TreeSet<>(checked.listed().keySet());
  }

  void run() {
    expect(Manifest.NAME);
    if (manifest.signedBy() != null) {
      expect(BundlePaths.BUNDLE_KEY);
    }
    Set<String> owned = new HashSet<>();
    for (PackageRecord record : manifest.packages()) {
      record.proofs().values().forEach(this::expect);
      record
          .placement()
          .paths()
          .forEach(
              (path, hash) -> {
                expect(path, hash, "is not what the manifest lists for " + record.id());
                if (!owned.add(path)
                    || (record.id().isCore()
                        && BundlePaths.isReserved(path, record.placement().directory()))) {
                  problems.add(path + " cannot be a file of " + record.id() + ".");
                }
              });
    }
    if (manifest.format() > 1) {
      for (ModulePackage module : manifest.modules().stored()) {
        module
            .files()
            .forEach(
                file ->
                    expect(
                        file.path(),
                        file.sha256(),
                        "is not what the manifest lists for " + module));
      }
    }
    DerivedFiles.of(manifest).forEach(this::expectDerived);
    manifest
        .configurations()
        .forEach(configuration -> problems.attempt(() -> check(configuration)));
    unexplained.forEach(
        path -> problems.add(path + " is extra: the manifest does not account for it."));
  }

  private void expectDerived(String path, byte[] content) {
    Sha256 listed = checked.listed().get(path);
    boolean isReleased = listed != null && ActivationScripts.isReleased(path, listed);
    expect(
        path,
        isReleased ? requireNonNull(listed) : Sha256.of(content),
        "is not what the bundle's content calls for");
  }

  private void checkCopies(ConfigurationRecord configuration) {
    for (ModuleRecord module : configuration.downloadedModules()) {
      String directory = configuration.pathOf(ModuleRecord.packageDirectory(module.key()));
      SortedMap<String, Sha256> files = checked.listedUnder(directory);
      files.keySet().forEach(name -> unexplained.remove(directory + "/" + name));
      if (!DirHash.of(files).equals(module.hash())) {
        problems.add(
            directory + " is not the module that the manifest records: its content hash differs.");
      }
    }
  }

  private void check(ConfigurationRecord configuration) throws IOException {
    if (configuration.hasCopies()) {
      checkCopies(configuration);
    } else if (manifest.format() == 1) {
      problems.add(
          "The root module "
              + configuration.name()
              + " has no copies of its modules, which format 1 needs.");
    }
    String path = configuration.pathOf(LockFile.NAME);
    if (expect(path) && checked.areIntact(List.of(path))) {
      LockFile lock = LockFile.parse(path, checked.read(path, Limits.DOCUMENT_BYTES));
      if (!lock.providers().keySet().equals(configuration.providers().keySet())) {
        problems.add(path + " does not lock the providers that the manifest records.");
      }
      VersionIndex versions = manifest.byVersion();
      lock.providers()
          .forEach(
              (address, entry) -> {
                List<PackageFacts> packages = versions.packagesOf(address, entry.version());
                if (!entry.version().equals(configuration.providers().get(address))
                    || packages.isEmpty()
                    || !packages.stream()
                        .allMatch(facts -> entry.hashes().containsAll(facts.lockHashes()))) {
                  problems.add(path + " does not match the bundled " + address + ".");
                }
              });
    }
  }

  private boolean expect(String path) {
    unexplained.remove(path);
    boolean listed = checked.listed().containsKey(path);
    if (!listed && !checked.files().paths().contains(path)) {
      problems.add(path + " is missing.");
    }
    return listed;
  }

  private void expect(String path, Sha256 hash, String otherwise) {
    if (expect(path) && !hash.equals(checked.listed().get(path))) {
      problems.add(path + " " + otherwise + ".");
    }
  }
}
