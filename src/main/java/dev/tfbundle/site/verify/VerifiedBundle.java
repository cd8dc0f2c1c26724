package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;

/** A bundle that passed every check. Only the verifier can make one. */
public final class VerifiedBundle {
  private final Manifest manifest;
  private final ChecksumVerifiedFiles checked;
  private final VerificationReport claims;

  VerifiedBundle(Manifest manifest, ChecksumVerifiedFiles checked, VerificationReport claims) {
    this.manifest = manifest;
    this.checked = checked;
    this.claims = claims;
  }

  public Manifest manifest() {
    return manifest;
  }

  public ChecksumVerifiedFiles checked() {
    return checked;
  }

  public VerificationReport claims() {
    return claims;
  }
}
