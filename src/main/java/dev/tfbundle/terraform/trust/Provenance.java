package dev.tfbundle.terraform.trust;

import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import java.util.Collections;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * What is proved about a package's origin. {@code evidence} keeps only the key that signed, and
 * {@code listedHashes} holds each line of the checksum list as a {@code zh:}.
 */
public record Provenance(
    TrustLevel level,
    @Nullable Signer signer,
    @Nullable SignedChecksums evidence,
    SortedSet<String> listedHashes) {
  public static Provenance unsigned(TrustLevel level) {
    return new Provenance(level, null, null, Collections.emptySortedSet());
  }
}
