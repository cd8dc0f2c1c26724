package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.DirectoryBundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Every check of one core or provider that reads its files. */
record PackageVerifier(
    ChecksumVerifiedFiles checked,
    Manifest manifest,
    FilePermissionCheck modes,
    SignatureVerifier signatureVerifier) {
  /** Fails with all that is wrong with the package. */
  void check(ManifestPackage record) {
    Problems problems = new Problems();
    problems.attempt(() -> checkSignature(record));
    problems.attempt(() -> checkContent(record));
    problems.throwIfAny();
  }

  /** The part that reads only the proofs: they must bear out the package's hash and its signer. */
  void checkSignature(ManifestPackage record) {
    Map<SignatureFileKind, String> small = new TreeMap<>(record.proofs());
    small.remove(SignatureFileKind.ZIP);
    checked.requireIntact(small.values());
    about(record, () -> new SignatureCheck(checked, signatureVerifier).run(record));
  }

  /**
   * For a package that has passed {@link #check} before with this same record: whether its bytes
   * are still those. Nothing is inflated.
   */
  boolean isUnchanged(ManifestPackage record) throws IOException {
    checkSignature(record);
    if (checked.files() instanceof DirectoryBundleFiles) {
      checked.requireIntact(pathsOf(record));
    }
    PublisherZips originals = new PublisherZips(checked);
    if (!originals.canGive(record)) {
      return false;
    }
    Sha256 signed = record.facts().sha256();
    return signed.equals(
        PublisherZips.wholeFile(record).isPresent()
            ? checked.digest(PublisherZips.wholeFile(record).get()).sha256()
            : ContentDigest.of(originals.rebuild(record).stream()).sha256());
  }

  private void checkContent(ManifestPackage record) {
    checked.requireIntact(pathsOf(record));
    about(record, () -> new PackageContentCheck(checked, manifest, modes).run(record));
  }

  private Set<String> pathsOf(ManifestPackage record) {
    PackageLocation placement = record.placement();
    Set<String> paths = new TreeSet<>(placement.paths().keySet());
    paths.addAll(record.proofs().values());
    if (record.ownsItsDirectory()) {
      // Terraform hashes the whole directory, so a file that was added is part of the provider.
      paths.addAll(checked.files().pathsUnder(placement.directory()));
    }
    return paths;
  }

  private static void about(ManifestPackage record, Problems.Step check) {
    try {
      check.run();
    } catch (IOException e) {
      throw new Failure(Failure.reason(e), e).about(record.id());
    } catch (Failure failure) {
      throw failure.about(record.id());
    }
  }
}
