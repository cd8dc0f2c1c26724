package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.Locale;
import java.util.stream.Stream;

/** How much is known about where a package came from. */
public enum TrustLevel {
  OFFICIAL,
  PARTNER,
  SELF_SIGNED,
  CHECKSUM_ONLY,
  LOCAL;

  public static TrustLevel parse(String text) {
    return Stream.of(values())
        .filter(level -> level.toString().equals(text))
        .findFirst()
        .orElseThrow(() -> new Failure(MessageText.quote(text) + " is not a trust level."));
  }

  public boolean isSigned() {
    return this != CHECKSUM_ONLY && this != LOCAL;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
