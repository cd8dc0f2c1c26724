package dev.tfbundle.terraform.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Signer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.bouncycastle.bcpg.ArmoredOutputStream;
import org.bouncycastle.bcpg.sig.KeyFlags;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPPublicKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureSubpacketVector;
import org.jspecify.annotations.Nullable;

/** The public keys in one file, and what their own signatures allow each to do. Thread-safe. */
public final class KeyRing {
  /** A key that may sign, the primary key that it belongs to, and when it expires. */
  record SigningKey(PGPPublicKey key, Signer signer, Optional<Instant> expiry) {}

  private final List<PGPPublicKeyRing> rings;
  private final Map<Long, Optional<SigningKey>> checked = new HashMap<>();

  public KeyRing(byte[] content) {
    try {
      if (content.length > Limits.SIGNING_FILE_BYTES) {
        throw Limits.exceeded("A public key", Limits.SIGNING_FILE_BYTES);
      }
      rings = PgpPackets.read(content, PGPPublicKeyRing.class, "public key");
    } catch (Failure failure) {
      throw new SignatureFailure(SignatureFailure.Part.KEY, failure);
    }
  }

  public KeyRing(String armored) {
    this(armored.getBytes(UTF_8));
  }

  public static KeyRing read(Path file) {
    byte[] content = Disk.read(file, Limits.SIGNING_FILE_BYTES);
    try {
      return new KeyRing(content);
    } catch (Failure failure) {
      throw failure.about(file);
    }
  }

  /** The fingerprints of the primary keys. */
  public List<String> fingerprints() {
    return rings.stream()
        .map(ring -> PgpPackets.fingerprint(ring.getPublicKey()))
        .distinct()
        .toList();
  }

  /** The same keys as text, for storing in a bundle. */
  public synchronized String armored() {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    try (ArmoredOutputStream out = ArmoredOutputStream.builder().clearHeaders().build(text)) {
      for (PGPPublicKeyRing ring : rings) {
        ring.encode(out, true);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString(UTF_8).replace("\r\n", "\n");
  }

  /** The owner of this key, if the key is meant for signing and is still in force. */
  synchronized Optional<Signer> currentSigner(long keyId) {
    try {
      return signingKey(keyId)
          .filter(found -> found.expiry.filter(Instant.now()::isAfter).isEmpty())
          .filter(
              found ->
                  !found.key.isMasterKey()
                      || newest(selfCertifications(found.key))
                          .filter(KeyRing::allowsSigning)
                          .isPresent())
          .map(SigningKey::signer);
    } catch (Failure revokedOrNotForSigning) {
      return Optional.empty();
    }
  }

  private static boolean allowsSigning(PGPSignature selfSignature) {
    return selfSignature.getHashedSubPackets() != null
        && (selfSignature.getHashedSubPackets().getKeyFlags() & KeyFlags.SIGN_DATA) != 0;
  }

  /** The key with this ID; nothing if it is not here, and a failure if it may not sign. */
  synchronized Optional<SigningKey> signingKey(long keyId) {
    try {
      return checked.computeIfAbsent(keyId, this::check);
    } catch (Failure failure) {
      throw new SignatureFailure(SignatureFailure.Part.KEY, failure);
    }
  }

  private Optional<SigningKey> check(long keyId) {
    PGPPublicKeyRing holder =
        rings.stream().filter(ring -> ring.getPublicKey(keyId) != null).findFirst().orElse(null);
    if (holder == null) {
      return Optional.empty();
    }
    PGPPublicKey primary = holder.getPublicKey();
    PGPPublicKey key = holder.getPublicKey(keyId);
    String fingerprint = PgpPackets.fingerprint(primary);
    // A file may hold several copies of a key, and a revocation or renewal in any of them counts.
    List<PGPPublicKey> primaries = copiesOf(primary);
    if (signatures(primaries, PGPSignature.KEY_REVOCATION)
        .anyMatch(
            signature ->
                PgpPackets.verifies(signature, primary, it -> it.verifyCertification(primary)))) {
      throw new Failure("The signing key " + fingerprint + " has been revoked by its owner.");
    }
    Optional<Instant> expiry =
        newest(primaries.stream().flatMap(KeyRing::selfCertifications))
            .flatMap(signature -> expiry(primary, signature));
    if (keyId != primary.getKeyID()) {
      expiry =
          Stream.concat(expiry.stream(), expiry(key, binding(primary, key)).stream())
              .min(Comparator.naturalOrder());
    }
    Iterator<byte[]> names = primary.getRawUserIDs();
    return Optional.of(
        new SigningKey(
            key,
            new Signer(fingerprint, names.hasNext() ? new String(names.next(), UTF_8) : ""),
            expiry));
  }

  /** The signature by which a primary key lets a subkey sign for it. */
  private PGPSignature binding(PGPPublicKey primary, PGPPublicKey subkey) {
    List<PGPPublicKey> copies = copiesOf(subkey);
    Predicate<PGPSignature> byPrimary =
        signature ->
            PgpPackets.verifies(signature, primary, it -> it.verifyCertification(primary, subkey));
    String subject = "The signing subkey " + PgpPackets.fingerprint(subkey);
    if (signatures(copies, PGPSignature.SUBKEY_REVOCATION).anyMatch(byPrimary)) {
      throw new Failure(subject + " has been revoked by its owner.");
    }
    return newest(signatures(copies, PGPSignature.SUBKEY_BINDING).filter(byPrimary))
        .filter(KeyRing::allowsSigning)
        .filter(binding -> isCountersigned(binding, primary, subkey))
        .orElseThrow(
            () ->
                new Failure(
                    subject
                        + " is not bound for signing to the key "
                        + PgpPackets.fingerprint(primary)
                        + "."));
  }

  // Without the subkey's own consent, anyone could claim another's signatures as theirs.
  private static boolean isCountersigned(
      PGPSignature binding, PGPPublicKey primary, PGPPublicKey subkey) {
    try {
      for (PGPSignatureSubpacketVector area :
          List.of(binding.getHashedSubPackets(), binding.getUnhashedSubPackets())) {
        for (PGPSignature consent : area.getEmbeddedSignatures()) {
          if (consent.getSignatureType() == PGPSignature.PRIMARYKEY_BINDING
              && PgpPackets.verifies(
                  consent, subkey, it -> it.verifyCertification(primary, subkey))) {
            return true;
          }
        }
      }
      return false;
    } catch (PGPException malformed) {
      return false;
    }
  }

  private static Stream<PGPSignature> selfCertifications(PGPPublicKey primary) {
    List<PGPSignature> valid = new ArrayList<>();
    for (byte[] name : stream(primary.getRawUserIDs()).toList()) {
      for (PGPSignature signature : stream(primary.getSignaturesForID(name)).toList()) {
        if (signature.isCertification()
            && signature.getKeyID() == primary.getKeyID()
            && PgpPackets.verifies(
                signature, primary, it -> it.verifyCertification(name, primary))) {
          valid.add(signature);
        }
      }
    }
    return valid.stream();
  }

  private List<PGPPublicKey> copiesOf(PGPPublicKey key) {
    return rings.stream()
        .map(ring -> ring.getPublicKey(key.getFingerprint()))
        .filter(Objects::nonNull)
        .toList();
  }

  private static Stream<PGPSignature> signatures(List<PGPPublicKey> keys, int type) {
    return keys.stream().flatMap(key -> stream(key.getSignaturesOfType(type)));
  }

  private static Optional<PGPSignature> newest(Stream<PGPSignature> signatures) {
    return signatures.max(
        Comparator.comparing(signature -> signature.getCreationTime().toInstant()));
  }

  private static Optional<Instant> expiry(PGPPublicKey key, PGPSignature selfSignature) {
    long seconds =
        selfSignature.getHashedSubPackets() == null
            ? 0
            : selfSignature.getHashedSubPackets().getKeyExpirationTime();
    return seconds == 0
        ? Optional.empty()
        : Optional.of(key.getCreationTime().toInstant().plusSeconds(seconds));
  }

  private static <T> Stream<T> stream(@Nullable Iterator<T> iterator) {
    List<T> items = new ArrayList<>();
    if (iterator != null) {
      iterator.forEachRemaining(items::add);
    }
    return items.stream();
  }
}
