package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.DetachedSignature;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.terraform.trust.TrustedKeys;
import java.util.Optional;
import java.util.function.Predicate;
import okhttp3.HttpUrl;
import okio.ByteString;

/** The key that core's releases must be signed by: the user's, or else the pinned one. */
final class CoreSigningKeys {
  private final Tool tool;
  private final Optional<String> userKey;
  private final SignatureVerifier signatureVerifier;
  private final Http http;
  private final MetadataCache memory;

  CoreSigningKeys(
      Tool tool,
      Optional<String> userKey,
      SignatureVerifier signatureVerifier,
      Http http,
      MetadataCache memory) {
    this.tool = tool;
    this.userKey = userKey;
    this.signatureVerifier = signatureVerifier;
    this.http = http;
    this.memory = memory;
  }

  /** What a message calls the key. */
  String name() {
    return userKey.isPresent() ? "The key given with -core-key" : tool.title() + "'s release key";
  }

  PublisherKey keyFor(ByteString sums, DetachedSignature signature) {
    return new PublisherKey(userKey.orElseGet(() -> pinnedKey(sums, signature)), "");
  }

  private String pinnedKey(ByteString sums, DetachedSignature signature) {
    String fingerprint = signatureVerifier.trustedKeys().fingerprintOf(tool);
    String record = "pinned key " + fingerprint;
    Predicate<String> signed =
        armor ->
            signature
                .verify(sums, signatureVerifier.keyRing(armor))
                .filter(verdict -> verdict.signer().fingerprint().equals(fingerprint))
                .isPresent();
    Optional<String> known =
        TrustedKeys.builtInKey(tool)
            .filter(signed)
            .or(() -> memory.cache().recall(record).map(Json::string).filter(signed));
    if (known.isPresent()) {
      return known.get();
    }
    String refusal =
        "It is signed by the key "
            + signature.issuers()
            + ", not by "
            + tool.title()
            + "'s release key "
            + fingerprint
            + ". If this is your own build, name its public key with -core-key.";
    TrustedKeys.refuseWithdrawn(signature);
    // The signer may be a subkey that is newer than any copy here.
    HttpUrl url =
        Urls.parse(
            tool == Tool.TERRAFORM
                ? "https://www.hashicorp.com/.well-known/pgp-key.txt"
                : "https://get.opentofu.org/opentofu.asc");
    String published;
    try {
      published =
          http.get(url, http.fileAccess(), Limits.SIGNING_FILE_BYTES).data("a public key").utf8();
    } catch (Failure failure) {
      throw new Failure(
          "It is signed by the key "
              + signature.issuers()
              + ", which is not known here. Name the public key with -core-key, or let the current"
              + " release key be fetched: "
              + failure.getMessage(),
          failure);
    }
    try {
      signatureVerifier.keyRing(published);
    } catch (Failure failure) {
      throw failure.about(Urls.show(url));
    }
    if (!signed.test(published)) {
      throw new Failure(refusal);
    }
    memory.cache().remember(record, published);
    return published;
  }
}
