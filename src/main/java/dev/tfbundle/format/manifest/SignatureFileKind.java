package dev.tfbundle.format.manifest;

import java.util.Locale;

/** The kinds of file under {@code signatures/} that vouch for a package. */
public enum SignatureFileKind {
  CHECKSUMS,
  SIGNATURE,
  KEY,
  PARTNER_SIGNATURE,
  FRAME,
  /** The publisher's zip, which an installed directory keeps beside unpacked files. */
  ZIP;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
