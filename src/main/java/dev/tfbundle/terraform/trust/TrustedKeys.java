package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.ClasspathResources;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import java.util.Optional;

/** The primary keys that are trusted, or refused, by fingerprint. */
public record TrustedKeys(String hashicorp, String opentofu, String partnerKey) {
  /** Exposed and replaced in April 2021. Old copies carry no revocation. */
  static final String WITHDRAWN = "91A6E7F85D05C65630BEF18951852D87348FFC4C";

  public static TrustedKeys pinned() {
    return new TrustedKeys(
        "C874011F0AB405110D02105534365D9472D7468F",
        "E3E6E43D84CB852EADB0051D0C0AF313E5FD9F80",
        ClasspathResources.text(TrustedKeys.class, "hashicorp-partners.asc"));
  }

  public String fingerprintOf(Tool tool) {
    return tool == Tool.TERRAFORM ? hashicorp : opentofu;
  }

  boolean isOfficial(Signer signer) {
    return signer.fingerprint().equals(hashicorp) || signer.fingerprint().equals(opentofu);
  }

  /** The copy of a tool's release key that ships with this program, if one does. */
  public static Optional<String> builtInKey(Tool tool) {
    return tool == Tool.TERRAFORM
        ? Optional.of(ClasspathResources.text(TrustedKeys.class, "hashicorp.asc"))
        : Optional.empty();
  }

  /** Names the withdrawn key even where no copy of it is at hand. */
  public static void refuseWithdrawn(DetachedSignature signature) {
    if (WITHDRAWN.endsWith(signature.issuers())) {
      throw withdrawn();
    }
  }

  static Failure withdrawn() {
    return new Failure(
        "The checksum list is signed by HashiCorp's 2014 key, which was exposed and withdrawn in"
            + " 2021. Use a source that has the re-signed list.");
  }
}
