package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Words exactly what a verification that found no problem did prove, and what it could not. */
public record VerificationReport(List<String> proved, List<String> notProved) {
  private static final int NAMES_SHOWN = 6;

  /** {@code tied} holds the packages whose files were traced to the hash of their zip. */
  static VerificationReport of(
      Manifest manifest,
      int fileCount,
      Set<ManifestPackage> tied,
      SortedMap<ModulePackage, SortedSet<String>> gitDifferences,
      Optional<Signer> trustedSigner) {
    VerificationReport claims = new VerificationReport(new ArrayList<>(), new ArrayList<>());
    claims.proved.add(
        "All "
            + MessageText.count(fileCount, "file")
            + " match "
            + Sha256SumsFile.NAME
            + " and the manifest; none is missing and none is extra.");
    claims.proved.add(
        "The lock files, mirror indexes and activation scripts agree with the content.");
    claims.addPackages(manifest.packages(), tied);
    claims.addGit(gitDifferences);
    Signer signedBy = manifest.signedBy();
    if (trustedSigner.isPresent()) {
      claims.proved.add(
          "The whole bundle is signed by the key you gave: " + trustedSigner.get() + ".");
    } else if (signedBy != null) {
      claims.notProved.add(
          "Who built the bundle. Its signature matches the key inside it ("
              + signedBy.fingerprint()
              + "); pass your own copy of that key with -key.");
    } else {
      claims.notProved.add(
          "Who built the bundle, or that its list of packages is the one they chose: it is not"
              + " signed.");
    }
    long modules = manifest.modules().held().size();
    if (modules > 0) {
      claims.notProved.add(
          "Where "
              + MessageText.count(modules, "module")
              + " came from: they match the manifest's hashes, but nobody signs modules.");
    }
    if (!manifest.requires().isEmpty()) {
      claims.notProved.add(
          "Anything about the "
              + MessageText.count(manifest.requires().size(), "package")
              + " that this delta leaves out.");
    }
    if (!manifest.modules().required().isEmpty()) {
      claims.notProved.add(
          "Anything about the "
              + MessageText.count(manifest.modules().required().size(), "module package")
              + " that this delta leaves out.");
    }
    if (!manifest.omitted().isEmpty()) {
      List<String> names =
          manifest.omitted().stream().map(OmittedRoot::name).limit(NAMES_SHOWN).toList();
      claims.notProved.add(
          "Anything about the "
              + MessageText.count(manifest.omitted().size(), "root module")
              + " that the build left out: "
              + MessageText.list(names)
              + (manifest.omitted().size() > NAMES_SHOWN ? " and others" : "")
              + ". \"bundle inspect\" says why.");
    }
    return claims;
  }

  private void addPackages(List<ManifestPackage> packages, Set<ManifestPackage> tied) {
    Map<Boolean, List<ManifestPackage>> bySigned =
        packages.stream()
            .collect(Collectors.partitioningBy(record -> record.facts().trust().isSigned()));
    List<ManifestPackage> signed = bySigned.getOrDefault(true, List.of());
    Map<String, List<ManifestPackage>> bySigner =
        signed.stream()
            .filter(tied::contains)
            .collect(
                Collectors.groupingBy(
                    record -> record.facts().trust() + " key " + record.facts().signer(),
                    TreeMap::new,
                    Collectors.toList()));
    bySigner.forEach(
        (key, records) -> {
          proved.add("Byte for byte what the " + key + " signed: " + names(records) + ".");
          if (records.get(0).facts().trust() == TrustLevel.SELF_SIGNED) {
            notProved.add(
                "Who owns the key "
                    + records.get(0).facts().fingerprint()
                    + ". It travels in the bundle, so it proves only consistency; compare it with"
                    + " the publisher's.");
          }
        });
    addGap(
        signed.stream().filter(record -> !tied.contains(record)),
        "That unpacked files in a folder are the signed ones; only the publisher's zip can show"
            + " that, and installing the bundle zip adds it: ");
    addGap(
        signed.stream()
            .filter(
                record -> !SignatureVerifier.namesPackage(record.facts().fileName(), record.id())),
        "The version and platform, which the signed file name does not state, of: ");
    addGap(
        bySigned.getOrDefault(false, List.of()).stream(),
        "The origin of packages that no publisher signed (local or checksum-only): ");
  }

  private void addGit(SortedMap<ModulePackage, SortedSet<String>> differences) {
    if (differences.isEmpty()) {
      return;
    }
    proved.add(
        "The git objects of "
            + MessageText.count(differences.size(), "module")
            + " hash to the recorded commits; none is missing and none is extra.");
    long matching = differences.values().stream().filter(Set::isEmpty).count();
    if (matching > 0) {
      proved.add(
          "The stored files of "
              + MessageText.count(matching, "module")
              + " match those git objects exactly.");
    }
    for (Map.Entry<ModulePackage, SortedSet<String>> module : differences.entrySet()) {
      if (!module.getValue().isEmpty()) {
        notProved.add(
            "That the stored files of "
                + module.getKey()
                + " are its commit's. They differ from its git objects at "
                + MessageText.list(
                    module.getValue().stream().limit(NAMES_SHOWN).map(MessageText::quote).toList())
                + (module.getValue().size() > NAMES_SHOWN ? " and others" : "")
                + ". Attributes such as eol, LFS, links and unfetched submodules cause that; so"
                + " would tampering.");
      }
    }
  }

  private void addGap(Stream<ManifestPackage> records, String sentence) {
    List<ManifestPackage> affected = records.toList();
    if (!affected.isEmpty()) {
      notProved.add(sentence + names(affected) + ".");
    }
  }

  private static String names(List<ManifestPackage> records) {
    List<String> products =
        records.stream().map(record -> record.id().product().toString()).distinct().toList();
    return MessageText.count(records.size(), "package")
        + " of "
        + MessageText.list(products.subList(0, Math.min(NAMES_SHOWN, products.size())))
        + (products.size() > NAMES_SHOWN ? " and others" : "");
  }
}
