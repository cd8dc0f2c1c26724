package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.Locale;

/** The primary key behind a signature. The name is only what the key says of itself. */
public record Signer(String fingerprint, String name) {
  public Signer {
    fingerprint = parseFingerprint(fingerprint);
  }

  /** Reads a fingerprint as gpg prints it, with or without spaces. */
  public static String parseFingerprint(String text) {
    String digits = text.replace(" ", "").toUpperCase(Locale.ROOT).replaceFirst("^0X", "");
    if (!digits.matches("[0-9A-F]{40}|[0-9A-F]{64}")) {
      throw new Failure(
          MessageText.quote(text)
              + " is not a key fingerprint. Give all 40 hex digits of the primary key; a shorter"
              + " key ID can be forged.");
    }
    return digits;
  }

  @Override
  public String toString() {
    return name.isEmpty() ? fingerprint : fingerprint + " " + name;
  }
}
