package dev.tfbundle.pack.origins;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.Provenance;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.terraform.trust.SignedChecksums;
import java.util.Optional;

/** Every checksum list must be signed, except a keyless provider's on OpenTofu's registry. */
public record SignaturePolicy(SignatureVerifier signatureVerifier, Environment environment) {
  Provenance authenticate(PackageId id, String fileName, Sha256 sha256, SignedChecksums evidence) {
    boolean mayBeKeyless =
        id.product() instanceof ProviderAddress address
            && address.host().equals(Tool.OPENTOFU.defaultHost())
            && !environment.get("OPENTOFU_ENFORCE_GPG_VALIDATION").equals(Optional.of("true"));
    return evidence.keys().isEmpty() && mayBeKeyless
        ? SignatureVerifier.acceptUnsigned(fileName, sha256, evidence.sums())
        : signatureVerifier.authenticate(id, fileName, sha256, evidence);
  }
}
