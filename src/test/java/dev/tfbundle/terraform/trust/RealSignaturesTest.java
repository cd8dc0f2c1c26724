package dev.tfbundle.terraform.trust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.SharedData;
import dev.tfbundle.testing.TestKey;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import okio.ByteString;
import org.junit.jupiter.api.Test;

class RealSignaturesTest {
  private final List<String> warnings = new ArrayList<>();
  private final SignatureVerifier signatureVerifier =
      new SignatureVerifier(
          TrustedKeys.pinned(),
          new Reporter() {
            @Override
            public void warn(String message) {
              warnings.add(message);
            }

            @Override
            public void note(String message) {}

            @Override
            public void trace(String message) {}

            @Override
            public Transfer transfer(String label) {
              throw new UnsupportedOperationException();
            }
          });

  @Test
  void theBuiltInKeysHaveThePublishedFingerprints() {
    assertThat(new KeyRing(TrustedKeys.builtInKey(Tool.TERRAFORM).orElseThrow()).fingerprints())
        .containsExactly("C874011F0AB405110D02105534365D9472D7468F");
    assertThat(new KeyRing(TrustedKeys.pinned().partnerKey()).fingerprints())
        .containsExactly("51890657C5ACDB4B823086567D72D4268E4660FC");
  }

  @Test
  void thePinnedFingerprintsAreThoseOfTheRealKeys() {
    assertThat(KeyRing.read(SharedData.path("data/keys/opentofu.asc")).fingerprints())
        .containsExactly(TrustedKeys.pinned().opentofu());
    assertThat(
            KeyRing.read(SharedData.path("data/keys/hashicorp-72D7468F-renewed.asc"))
                .fingerprints())
        .containsExactly(TrustedKeys.pinned().hashicorp());
  }

  @Test
  void everyKeyLoadsWithItsFingerprintsAndExpiry() throws IOException {
    Map<String, Set<String>> primaries = new TreeMap<>();
    for (String[] row : SharedData.rows("data/keys/keys.tsv")) {
      KeyRing keys = KeyRing.read(SharedData.path("data/keys/" + row[0]));
      long keyId = Long.parseUnsignedLong(row[2].substring(24), 16);
      if (row[1].equals("pub")) {
        primaries.computeIfAbsent(row[0], unused -> new HashSet<>()).add(row[2]);
      }
      if (!row[7].contains("s")) {
        assertThatThrownBy(() -> keys.signingKey(keyId))
            .hasMessageContaining("not bound for signing");
      } else if (!row[0].contains("both-blocks")) {
        assertThat(
                keys.signingKey(keyId)
                    .orElseThrow()
                    .expiry()
                    .map(expiry -> expiry.toString().substring(0, 10))
                    .orElse("never"))
            .as(row[0] + " " + row[2])
            .isLessThanOrEqualTo(row[5])
            .startsWith(row[5].substring(0, 4));
      }
    }
    primaries.forEach(
        (file, expected) ->
            assertThat(KeyRing.read(SharedData.path("data/keys/" + file)).fingerprints())
                .containsExactlyInAnyOrderElementsOf(expected));
  }

  @Test
  void everySignatureGetsTheVerdictThatTheTrustRulesCallFor() throws IOException {
    for (String[] row : SharedData.rows("data/signed/verdicts.tsv")) {
      ByteString document = SharedData.bytes("data/" + row[0]);
      ByteString signature = SharedData.bytes("data/" + row[1]);
      String key =
          SharedData.bytes("data/" + (row[2].equals("-") ? "keys/opentofu.asc" : row[2])).utf8();
      SignedChecksums evidence =
          new SignedChecksums(document, signature, List.of(new PublisherKey(key, "")));
      if (row[3].equals("NOT_OPENPGP")) {
        assertThatThrownBy(() -> signatureVerifier.provenance(evidence))
            .hasMessageContaining("not a readable OpenPGP signature");
      } else if (row[2].contains("2014")) {
        assertThatThrownBy(() -> signatureVerifier.provenance(evidence))
            .hasMessageContaining("withdrawn");
      } else {
        assertThat(signatureVerifier.provenance(evidence).level())
            .as(row[1])
            .isEqualTo(row[2].contains("72D7468F") ? TrustLevel.OFFICIAL : TrustLevel.SELF_SIGNED);
        SignedChecksums edited =
            new SignedChecksums(document.substring(1), signature, evidence.keys());
        assertThatThrownBy(() -> signatureVerifier.provenance(edited))
            .hasMessageContaining("does not match what it signs");
      }
    }
    assertThat(warnings)
        .as("a pinned key never warns on expiry")
        .noneMatch(warning -> warning.contains("HashiCorp Security"));
  }

  @Test
  void theBuiltInKeyIsTheRenewedOne() throws IOException {
    String sums = "data/signed/terraform-1.14.9/terraform_1.14.9_SHA256SUMS";
    KeyRing builtIn = new KeyRing(TrustedKeys.builtInKey(Tool.TERRAFORM).orElseThrow());
    DetachedSignature signature = new DetachedSignature(SharedData.bytes(sums + ".72D7468F.sig"));
    assertThat(
            signature.verify(SharedData.bytes(sums), builtIn).orElseThrow().expiry().orElseThrow())
        .isAfter(Instant.parse("2030-01-01T00:00:00Z"));
  }

  @Test
  void theBuiltInKeyAcceptsARecentRelease() throws IOException {
    String sums = "data/signed/terraform-1.14.9/terraform_1.14.9_SHA256SUMS";
    SignedChecksums evidence =
        new SignedChecksums(
            SharedData.bytes(sums),
            SharedData.bytes(sums + ".72D7468F.sig"),
            List.of(new PublisherKey(TrustedKeys.builtInKey(Tool.TERRAFORM).orElseThrow(), "")));
    assertThat(signatureVerifier.provenance(evidence).level()).isEqualTo(TrustLevel.OFFICIAL);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aRealPartnerSignatureCountsOnlyForItsOwnKey() throws IOException {
    String folder = "data/signed/partner-trust/";
    String key = SharedData.bytes(folder + "author-key.asc").utf8();
    String trust = SharedData.bytes(folder + "trust-signature.asc").utf8();
    SignedChecksums evidence =
        new SignedChecksums(
            SharedData.bytes(folder + "document.txt"),
            SharedData.bytes(folder + "document.txt.sig"),
            List.of(new PublisherKey(key, trust)));
    assertThat(signatureVerifier.provenance(evidence).level()).isEqualTo(TrustLevel.PARTNER);
    TestKey other = SampleRegistry.publisher();
    SignedChecksums fromBundle =
        new SignedChecksums(
            evidence.sums(),
            ByteString.of(other.sign(evidence.sums().toByteArray())),
            List.of(new PublisherKey(key + other.armor(), trust)));
    assertThatThrownBy(() -> signatureVerifier.provenance(fromBundle))
        .hasMessageContaining("partner signature is invalid");
  }
}
