package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Signer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import okio.ByteString;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureList;

/** An OpenPGP signature that travels apart from its document. */
public final class DetachedSignature {
  /** A good signature: who made it, and when the key or the signature runs out. */
  public record Verdict(Signer signer, Optional<Instant> expiry) {}

  private final List<PGPSignature> signatures = new ArrayList<>();

  public DetachedSignature(ByteString content) {
    try {
      PgpPackets.read(content.toByteArray(), PGPSignatureList.class, "signature")
          .forEach(list -> list.forEach(signatures::add));
    } catch (Failure failure) {
      throw new SignatureFailure(SignatureFailure.Part.SIGNATURE, failure);
    }
  }

  /** The key IDs that it claims to be made by. */
  public String issuers() {
    return MessageText.list(
        signatures.stream()
            .map(signature -> HexFormat.of().withUpperCase().toHexDigits(signature.getKeyID()))
            .toList());
  }

  /** Nothing if none of these keys made it; a failure if one did and it does not hold. */
  public synchronized Optional<Verdict> verify(ByteString document, KeyRing keys) {
    for (PGPSignature signature : signatures) {
      KeyRing.SigningKey key = keys.signingKey(signature.getKeyID()).orElse(null);
      if (key != null) {
        boolean signsDocument =
            signature.getSignatureType() == PGPSignature.BINARY_DOCUMENT
                || signature.getSignatureType() == PGPSignature.CANONICAL_TEXT_DOCUMENT;
        PgpPackets.Check coversDocument =
            it -> {
              it.update(document.toByteArray());
              return it.verify();
            };
        if (!signsDocument || !PgpPackets.verifies(signature, key.key(), coversDocument)) {
          throw new Failure(
              "The signature by "
                  + key.signer().fingerprint()
                  + " does not match what it signs: one of the two was changed.");
        }
        return Optional.of(
            new Verdict(
                key.signer(),
                Stream.concat(key.expiry().stream(), expiry(signature).stream())
                    .min(Comparator.naturalOrder())));
      }
    }
    return Optional.empty();
  }

  private static Optional<Instant> expiry(PGPSignature signature) {
    long seconds =
        signature.getHashedSubPackets() == null
            ? 0
            : signature.getHashedSubPackets().getSignatureExpirationTime();
    return seconds == 0
        ? Optional.empty()
        : Optional.of(signature.getCreationTime().toInstant().plusSeconds(seconds));
  }
}
