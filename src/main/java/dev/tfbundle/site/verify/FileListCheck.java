package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.ActivationScripts;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.ManifestDerivedFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Holds the list of files against the manifest: each is accounted for, and is what it should be.
 */
final class FileListCheck {
  private final ChecksumVerifiedFiles checked;
  private final Manifest manifest;
  private final PackagesByVersion versions;
  private final Problems problems;
  private final Problems edits;
  private final Set<String> unexplained;

  /**
   * {@code edits} gets what people and other tools do to a directory: added, deleted and edited
   * files.
   */
  FileListCheck(
      ChecksumVerifiedFiles checked, Manifest manifest, Problems problems, Problems edits) {
    this.edits = edits;
    this.checked = checked;
    this.manifest = manifest;
    this.versions = manifest.byVersion();
    this.problems = problems;
    this.unexplained = new TreeSet<>(checked.listed().keySet());
  }

  void run() {
    checkPaths();
    expect(Manifest.NAME);
    if (manifest.signedBy() != null) {
      expect(BundlePaths.BUNDLE_KEY);
    }
    Set<String> owned = new HashSet<>();
    for (ManifestPackage record : manifest.packages()) {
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
    for (ModulePackage module : manifest.modules().stored()) {
      module
          .files()
          .forEach(
              file ->
                  expect(
                      file.path(), file.sha256(), "is not what the manifest lists for " + module));
    }
    ManifestDerivedFiles.of(manifest).forEach(this::expectDerived);
    manifest
        .configurations()
        .forEach(configuration -> problems.attempt(() -> check(configuration)));
    unexplained.forEach(
        path -> problems.add(path + " is extra: the manifest does not account for it."));
  }

  private void checkPaths() {
    Set<String> present = checked.files().paths();
    for (String path : present) {
      if (!checked.listed().containsKey(path)
          && !path.equals(Sha256SumsFile.NAME)
          && !path.equals(Sha256SumsFile.SIGNATURE)) {
        edits.add(ChecksumVerifiedFiles.notListed(path));
      }
    }
    checked.listed().keySet().stream()
        .filter(path -> !present.contains(path))
        .forEach(path -> edits.add(path + " is missing."));
  }

  private void expectDerived(String path, byte[] content) {
    Sha256 listed = checked.listed().get(path);
    if (!expect(path)
        || listed == null
        || listed.equals(Sha256.of(content))
        || ActivationScripts.isReleased(path, listed)) {
      return;
    }
    // An install keeps the entries that another tool wrote into a mirror index.
    (path.startsWith("plugins/") ? edits : problems)
        .add(path + " is not what the bundle's content calls for.");
  }

  private void checkCopies(RootModuleRecord configuration) {
    for (ResolvedModuleCall module : configuration.downloadedModules()) {
      String directory = configuration.pathOf(ResolvedModuleCall.packageDirectory(module.key()));
      SortedMap<String, Sha256> files = checked.listedUnder(directory);
      files.keySet().forEach(name -> unexplained.remove(directory + "/" + name));
      if (!DirHash.of(files).equals(module.hash())) {
        problems.add(
            directory + " is not the module that the manifest records: its content hash differs.");
      }
    }
  }

  private void check(RootModuleRecord configuration) {
    if (configuration.hasCopies()) {
      checkCopies(configuration);
    }
    String path = configuration.pathOf(LockFile.NAME);
    if (expect(path)) {
      edits
          .resultOf(() -> checked.read(path, Limits.DOCUMENT_BYTES))
          .ifPresent(content -> checkLockFile(configuration, path, LockFile.parse(path, content)));
    }
  }

  private void checkLockFile(RootModuleRecord configuration, String path, LockFile lock) {
    SortedMap<ProviderAddress, LockEntry> bundled = new TreeMap<>(lock.providers());
    bundled.keySet().removeIf(address -> configuration.external().contains(address.toString()));
    if (!bundled.keySet().equals(configuration.providers().keySet())) {
      problems.add(path + " does not lock the providers that the manifest records.");
    }
    for (Map.Entry<ProviderAddress, LockEntry> locked : bundled.entrySet()) {
      LockEntry entry = locked.getValue();
      List<PackageMetadata> packages = versions.packagesOf(locked.getKey(), entry.version());
      if (!entry.version().equals(configuration.providers().get(locked.getKey()))
          || packages.isEmpty()
          || !packages.stream().allMatch(facts -> entry.hashes().containsAll(facts.lockHashes()))) {
        problems.add(path + " does not match the bundled " + locked.getKey() + ".");
      }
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
