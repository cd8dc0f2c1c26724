package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.support.Limits;
import dev.tfbundle.terraform.trust.Authenticator;
import java.io.IOException;

/** A bundle whose manifest and own signature hold, and whose packages are checked one at a time. */
public final class SpotCheck {
  private final Manifest manifest;
  private final CheckedFiles checked;
  private final SignatureCheck signatures;

  SpotCheck(Manifest manifest, CheckedFiles checked, Authenticator authenticator) {
    this.manifest = manifest;
    this.checked = checked;
    this.signatures = new SignatureCheck(checked, authenticator);
  }

  public Manifest manifest() {
    return manifest;
  }

  /** Fails unless the package's proofs bear out its hash and its signer. Its bytes are not read. */
  public void requireAuthentic(PackageRecord record) throws IOException {
    signatures.run(record);
  }

  /** Empty if the package has no proof of that kind. */
  public byte[] proof(PackageRecord record, Proof kind) throws IOException {
    String path = record.proofs().get(kind);
    return path == null ? new byte[0] : checked.read(path, Limits.SIGNING_FILE_BYTES);
  }

  /** Whether the publisher's own zip can be had from this bundle. */
  public boolean hasOriginal(PackageRecord record) {
    return new OriginalZips(checked).canGive(record);
  }
}
