package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.trust.Provenance;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.SignedChecksums;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import okio.ByteString;

/**
 * Keeps a remote source's answers in the cache, and gives them in its place when offline. URLs are
 * not kept, since signed ones are secrets. Signatures are kept, and are checked again.
 */
final class CachingPackageSource implements PackageSource {
  private final PackageSource live;
  private final String identity;
  private final SignaturePolicy signatures;
  private final MetadataCache memory;

  /** Answers are reused only by a source with the same {@code identity}. */
  CachingPackageSource(
      PackageSource live, String identity, SignaturePolicy signatures, MetadataCache memory) {
    this.live = live;
    // A mirror's name is masked, so two that differ only in a credential have the same one.
    this.identity = live instanceof NetworkMirrorClient mirror ? mirror.identity() : identity;
    this.signatures = signatures;
    this.memory = memory;
  }

  @Override
  public String name() {
    return live.name();
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    return memory.through(
        key(" versions " + product),
        "The list of its versions",
        () -> live.list(product),
        VersionList::toJson,
        VersionList::fromJson);
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    return memory.through(
        key(" package " + id),
        "The package",
        () -> live.describe(id),
        CachingPackageSource::toJson,
        json -> fromJson(id, json));
  }

  @Override
  public SortedSet<Platform> platforms(CoreOrProvider product, VersionList.Release release) {
    return memory.isOffline() ? release.platforms() : live.platforms(product, release);
  }

  /** Release 0.1.0 left very long path segments out of its keys, and its answers still serve. */
  private String key(String question) {
    String key = identity + question;
    if (!memory.isOffline() || memory.cache().recall(key).isPresent()) {
      return key;
    }
    String site = identity.replaceFirst("(?s)/ .*", "/");
    return Urls.withoutLongSegments(site) + key.substring(site.length());
  }

  private static Object toJson(AvailablePackage offer) {
    Map<String, Object> json =
        JsonWriter.object(
            "filename", offer.fileName(), "origin", offer.origin(), "hashes", offer.hashes());
    SignedChecksums evidence = offer.provenance().evidence();
    if (evidence != null) {
      json.putAll(
          JsonWriter.object(
              "sums",
              evidence.sums().base64(),
              "signature",
              evidence.signature().base64(),
              "keys",
              evidence.keys().stream()
                  .map(
                      key ->
                          JsonWriter.object(
                              "armor", key.armor(), "trust_signature", key.trustSignature()))
                  .toList()));
    }
    return json;
  }

  private AvailablePackage fromJson(PackageId id, Json json) {
    AvailablePackage unsigned =
        new AvailablePackage(
            id,
            json.get("filename").string(),
            SecretMasker.maskPath(json.get("origin").string()),
            new DownloadSource.CacheOnly(),
            json.get("hashes").list(Json::string),
            Provenance.unsigned(TrustLevel.CHECKSUM_ONLY));
    if (!json.get("sums").isPresent()) {
      return unsigned;
    }
    SignedChecksums evidence =
        new SignedChecksums(
            bytes(json.get("sums")),
            bytes(json.get("signature")),
            json.get("keys")
                .list(
                    key ->
                        new PublisherKey(
                            key.get("armor").string(), key.get("trust_signature").string())));
    Provenance provenance =
        signatures.authenticate(id, unsigned.fileName(), unsigned.sha256().orElseThrow(), evidence);
    return new AvailablePackage(
        id,
        unsigned.fileName(),
        unsigned.origin(),
        unsigned.location(),
        unsigned.hashes(),
        provenance);
  }

  private static ByteString bytes(Json base64) {
    return ByteString.of(Base64.getDecoder().decode(base64.string()));
  }
}
