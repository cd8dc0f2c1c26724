package dev.tfbundle.terraform.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import okio.ByteString;

/** Ties a package's hash to a publisher's signature. Each list is checked once. Thread-safe. */
public final class SignatureVerifier {
  private record Checked(ChecksumList list, Provenance provenance) {}

  private final TrustedKeys trustedKeys;
  private final Reporter reporter;
  private final Memo<String, KeyRing> keyRings = new Memo<>();
  private final Memo<PublisherKey, PublisherKey> sharedKeys = new Memo<>();
  private final Memo<PublisherKey, TrustLevel> partnerLevels = new Memo<>();
  private final Memo<SignedChecksums, Checked> checked = new Memo<>();

  public SignatureVerifier(TrustedKeys trustedKeys, Reporter reporter) {
    this.trustedKeys = trustedKeys;
    this.reporter = reporter;
  }

  public TrustedKeys trustedKeys() {
    return trustedKeys;
  }

  public KeyRing keyRing(String armor) {
    return keyRings.get(armor, () -> new KeyRing(armor));
  }

  /** The checksum list, once its signature holds. */
  public ChecksumList signedList(SignedChecksums evidence) {
    return check(evidence).list;
  }

  /** Who signed the checksum list, once the signature holds. */
  Provenance provenance(SignedChecksums evidence) {
    return check(evidence).provenance;
  }

  /** Checks that the list is signed, and that it gives {@code sha256} for this package's file. */
  public Provenance authenticate(
      PackageId id, String fileName, Sha256 sha256, SignedChecksums evidence) {
    Provenance provenance = provenance(evidence);
    requireListed(signedList(evidence), fileName, sha256);
    // An official key signs many products, so its signature counts only for the one it names.
    if (provenance.level() == TrustLevel.OFFICIAL && !namesPackage(fileName, id)) {
      throw new Failure(
          "The signed file "
              + MessageText.quote(fileName)
              + " is another package than "
              + id.zipName()
              + ".");
    }
    return provenance;
  }

  /** The same without a signature, for a keyless provider on OpenTofu's registry. */
  public static Provenance acceptUnsigned(String fileName, Sha256 sha256, ByteString sums) {
    ChecksumList list = new ChecksumList(sums);
    requireListed(list, fileName, sha256);
    return new Provenance(
        TrustLevel.CHECKSUM_ONLY,
        null,
        new SignedChecksums(sums, ByteString.EMPTY, List.of()),
        list.lockHashes());
  }

  /** Whether a signed file name states this package's product, version and platform. */
  public static boolean namesPackage(String fileName, PackageId id) {
    return fileName.equalsIgnoreCase(id.zipName())
        || fileName.equalsIgnoreCase(id.zipName().replaceFirst("_", "_v"));
  }

  private static void requireListed(ChecksumList list, String fileName, Sha256 sha256) {
    Sha256 listed =
        list.hashOf(fileName)
            .orElseThrow(
                () ->
                    new Failure(
                        "The publisher's checksum list does not name "
                            + MessageText.quote(fileName)
                            + "."));
    if (!listed.equals(sha256)) {
      throw new Failure(
          "The publisher's checksum list gives "
              + listed
              + " for "
              + MessageText.quote(fileName)
              + ", not "
              + sha256
              + ".");
    }
  }

  private Checked check(SignedChecksums given) {
    // Every registry reply repeats the key; one copy of it is kept for all.
    SignedChecksums evidence =
        new SignedChecksums(
            given.sums(),
            given.signature(),
            given.keys().stream().map(key -> sharedKeys.get(key, () -> key)).toList());
    return checked.get(evidence, () -> verify(evidence));
  }

  private Checked verify(SignedChecksums evidence) {
    if (evidence.keys().isEmpty()) {
      throw new Failure(
          "No signing key is given for the checksum list, so the package cannot be trusted.");
    }
    DetachedSignature signature = new DetachedSignature(evidence.signature());
    for (PublisherKey key : evidence.keys()) {
      Optional<DetachedSignature.Verdict> verdict =
          signature.verify(evidence.sums(), keyRingAmong(key, evidence.keys()));
      if (verdict.isPresent()) {
        ChecksumList list = new ChecksumList(evidence.sums());
        SignedChecksums kept =
            new SignedChecksums(evidence.sums(), evidence.signature(), List.of(key));
        return new Checked(
            list,
            new Provenance(
                level(key, verdict.get()), verdict.get().signer(), kept, list.lockHashes()));
      }
    }
    List<String> offered =
        evidence.keys().stream()
            .flatMap(key -> keyRing(key.armor()).fingerprints().stream())
            .toList();
    throw new SignatureFailure(
        SignatureFailure.Part.KEY,
        new Failure(
            "The checksum list is signed by the key "
                + signature.issuers()
                + ", which is not among the publisher's keys ("
                + MessageText.list(offered)
                + "). A key is wrong or damaged, or someone else signed the list."));
  }

  private KeyRing keyRingAmong(PublisherKey key, List<PublisherKey> keys) {
    try {
      return keyRing(key.armor());
    } catch (Failure failure) {
      throw keys.size() == 1
          ? failure
          : failure.about("key " + (keys.indexOf(key) + 1) + " of " + keys.size());
    }
  }

  private TrustLevel level(PublisherKey key, DetachedSignature.Verdict verdict) {
    Signer signer = verdict.signer();
    if (signer.fingerprint().equals(TrustedKeys.WITHDRAWN)) {
      throw TrustedKeys.withdrawn();
    }
    if (trustedKeys.isOfficial(signer)) {
      return TrustLevel.OFFICIAL;
    }
    warnIfExpired(verdict);
    return key.trustSignature().isBlank()
        ? TrustLevel.SELF_SIGNED
        : partnerLevels.get(key, () -> partnerLevel(key));
  }

  private TrustLevel partnerLevel(PublisherKey key) {
    ByteString packets =
        ByteString.of(PgpPackets.dearmor(key.armor().getBytes(UTF_8), "public key"));
    try {
      DetachedSignature signature =
          new DetachedSignature(ByteString.encodeUtf8(key.trustSignature()));
      if (signature.verify(packets, keyRing(trustedKeys.partnerKey())).isEmpty()) {
        throw new Failure("It is not by HashiCorp's partner key.");
      }
      return TrustLevel.PARTNER;
    } catch (Failure failure) {
      throw new SignatureFailure(
          SignatureFailure.Part.PARTNER_SIGNATURE,
          failure.about("The key's partner signature is invalid"));
    }
  }

  public void warnIfExpired(DetachedSignature.Verdict verdict) {
    Instant expiry = verdict.expiry().orElse(Instant.MAX);
    if (Instant.now().isAfter(expiry)) {
      reporter.warn(
          "The signing key "
              + verdict.signer()
              + ", or a signature by it, expired on "
              + expiry.atOffset(ZoneOffset.UTC).toLocalDate()
              + ".");
    }
  }
}
