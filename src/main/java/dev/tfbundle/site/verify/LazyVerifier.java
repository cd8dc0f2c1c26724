package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.IOException;
import java.util.SortedMap;

/**
 * A bundle whose structure passed, and whose packages and modules are checked one at a time. Each
 * call reads the files again, since they may have changed. Thread-safe.
 */
public final class LazyVerifier {
  private final Manifest manifest;
  private final BundleFiles files;
  private final SortedMap<String, Sha256> listed;
  private final SignatureVerifier signatureVerifier;

  LazyVerifier(
      Manifest manifest,
      BundleFiles files,
      SortedMap<String, Sha256> listed,
      SignatureVerifier signatureVerifier) {
    this.manifest = manifest;
    this.files = files;
    this.listed = listed;
    this.signatureVerifier = signatureVerifier;
  }

  public Manifest manifest() {
    return manifest;
  }

  /** Fails if {@code verify} would find a problem with the package. */
  public void check(ManifestPackage record) {
    packages().check(record);
  }

  /** As {@link #check}, but quicker, for a record that has passed that before. */
  public void checkAgain(ManifestPackage record) throws IOException {
    if (!packages().isUnchanged(record)) {
      check(record);
    }
  }

  /** Fails if {@code verify} would find a problem with the module, which must be a stored one. */
  public void check(ModulePackage module) throws IOException {
    new ModuleCheck(checked()).run(module);
  }

  /** Fails unless the package's proofs bear out its hash and its signer. Its files are not read. */
  public void checkSignature(ManifestPackage record) {
    packages().checkSignature(record);
  }

  /** Empty if the package has no proof of that kind. */
  public byte[] proof(ManifestPackage record, SignatureFileKind kind) throws IOException {
    checkSignature(record);
    String path = record.proofs().get(kind);
    return path == null ? new byte[0] : checked().read(path, Limits.SIGNING_FILE_BYTES);
  }

  public PublisherZips originals() {
    return new PublisherZips(checked());
  }

  /** A directory's modes do not count, since what is handed out gets the recorded ones. */
  private PackageVerifier packages() {
    return new PackageVerifier(
        checked(), manifest, new FilePermissionCheck(files, false), signatureVerifier);
  }

  private ChecksumVerifiedFiles checked() {
    return new ChecksumVerifiedFiles(files, listed);
  }
}
