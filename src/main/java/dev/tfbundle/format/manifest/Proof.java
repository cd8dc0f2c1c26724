package dev.tfbundle.format.manifest;

import java.util.Locale;

/** The kinds of file under {@code signatures/} that vouch for a package. */
public enum Proof {
  CHECKSUMS,
  SIGNATURE,
  KEY,
  PARTNER_SIGNATURE,
  FRAME,
  /** Core's own zip, in a directory that was installed with the packed layout. */
  ZIP;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
