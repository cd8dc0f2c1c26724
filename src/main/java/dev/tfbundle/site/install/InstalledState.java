package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.ManifestDerivedFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.util.Map;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** What a directory holds under one manifest: the files made from it, and every file's hash. */
record InstalledState(
    Manifest manifest, Map<String, byte[]> derived, SortedMap<String, Sha256> sums) {
  /** {@code incoming} gives its own root modules, and the proofs that are not installed yet. */
  static InstalledState of(
      Manifest manifest,
      InstallDirectory target,
      InstallJournal journal,
      @Nullable VerifiedBundle incoming)
      throws IOException {
    InstalledRootModuleFiles configurations =
        new InstalledRootModuleFiles(incoming, target, manifest);
    Map<String, byte[]> derived = ManifestDerivedFiles.of(manifest);
    derived.replaceAll(new ForeignMirrorEntries(target, journal.ours())::addTo);
    derived.putAll(configurations.lockFiles());

    SortedMap<String, Sha256> sums = configurations.carried(journal.sums());
    Map<String, Sha256> offered = incoming == null ? Map.of() : incoming.checked().listed();
    for (ManifestPackage record : manifest.packages()) {
      sums.putAll(record.placement().paths());
      for (Map.Entry<SignatureFileKind, String> proof : record.proofs().entrySet()) {
        String path = proof.getValue();
        Sha256 hash =
            proof.getKey() == SignatureFileKind.ZIP
                ? record.facts().sha256()
                : journal.sums().getOrDefault(path, offered.get(path));
        if (hash == null) {
          throw new Failure(
              "The directory's " + Sha256SumsFile.NAME + " does not list " + path + ".");
        }
        sums.put(path, hash);
      }
    }
    for (ModulePackage module : manifest.modules().stored()) {
      module.files().forEach(file -> sums.put(file.path(), file.sha256()));
    }
    derived.forEach((path, content) -> sums.put(path, Sha256.of(content)));
    sums.put(Manifest.NAME, Sha256.of(ManifestWriter.bytes(manifest)));
    ZipEntryNames.requireNoClash(sums.keySet());
    return new InstalledState(manifest, derived, sums);
  }
}
