package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.ServiceDiscovery;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.Provenance;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.SignatureFailure;
import dev.tfbundle.terraform.trust.SignedChecksums;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okio.ByteString;

/** The provider registry protocol, for any host. */
final class ProviderRegistryClient implements PackageSource {
  private final Http http;
  private final ServiceDiscovery discovery;
  private final SignaturePolicy signatures;
  private final Memo<HttpUrl, ByteString> signingFiles = new Memo<>();

  ProviderRegistryClient(Http http, ServiceDiscovery discovery, SignaturePolicy signatures) {
    this.http = http;
    this.discovery = discovery;
    this.signatures = signatures;
  }

  @Override
  public String name() {
    return "its registry";
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    ProviderAddress address = (ProviderAddress) product;
    return call(address.host(), address.namespace(), address.type(), "versions")
        .map(reply -> VersionList.fromJson(reply.json()));
  }

  /** The provider that Terraform 0.12 means by a name alone. It knows nothing of "moved_to". */
  Optional<ProviderAddress> findLegacy(ProviderAddress bare) {
    return call(bare.host(), "-", bare.type(), "versions")
        .map(reply -> ProviderAddress.parse(reply.json().get("id").string(), Tool.TERRAFORM));
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    return downloadReply(id).map(reply -> offer(id, reply));
  }

  private Optional<HttpResponse> downloadReply(PackageId id) {
    ProviderAddress address = (ProviderAddress) id.product();
    return call(
        address.host(),
        address.namespace(),
        address.type(),
        id.version(),
        "download",
        id.platform().os(),
        id.platform().arch());
  }

  private AvailablePackage offer(PackageId id, HttpResponse reply) {
    Json json = reply.json();
    String platform = json.get("os").string() + "_" + json.get("arch").string();
    if (!platform.equals(id.platform().toString())) {
      throw new Failure(
          Urls.show(reply.url())
              + " answered for another platform, "
              + MessageText.quote(platform)
              + ".");
    }
    String fileName = json.get("filename").string();
    Sha256 sha256 = new Sha256(json.get("shasum").string());
    List<PublisherKey> keys = new ArrayList<>();
    for (Json key : json.get("signing_keys").get("gpg_public_keys").list()) {
      String trustSignature = key.get("trust_signature").optionalString().orElse("");
      keys.add(new PublisherKey(key.get("ascii_armor").string(), trustSignature));
    }
    HttpUrl sumsUrl = link(reply, json, "shasums_url");
    ByteString sums = signingFile(sumsUrl, "a checksum list");
    ByteString signature =
        keys.isEmpty()
            ? ByteString.EMPTY
            : signingFile(link(reply, json, "shasums_signature_url"), "a signature");
    Provenance provenance;
    try {
      provenance =
          signatures.authenticate(id, fileName, sha256, new SignedChecksums(sums, signature, keys));
    } catch (Failure failure) {
      throw SignatureFailure.blame(failure, evidenceNames(reply, json), Urls.show(sumsUrl));
    }
    HttpUrl url = link(reply, json, "download_url");
    DownloadSource location =
        new DownloadSource.Remote(
            url,
            () ->
                downloadReply(id)
                    .map(fresh -> link(fresh, fresh.json(), "download_url"))
                    .orElse(url));
    return new AvailablePackage(
        id,
        fileName,
        "registry " + ((ProviderAddress) id.product()).host(),
        location,
        List.of(sha256.zh()),
        provenance);
  }

  private static Map<SignatureFailure.Part, String> evidenceNames(HttpResponse reply, Json json) {
    List<String> ids = new ArrayList<>();
    for (Json key : json.get("signing_keys").get("gpg_public_keys").list()) {
      if (key.get("key_id").isString()) {
        key.get("key_id").optionalString().map(MessageText::quote).ifPresent(ids::add);
      }
    }
    String key =
        "The signing key "
            + (ids.isEmpty() ? "" : String.join(" or ", ids) + " ")
            + "in "
            + Urls.show(reply.url());
    Map<SignatureFailure.Part, String> names =
        new EnumMap<>(
            Map.of(SignatureFailure.Part.KEY, key, SignatureFailure.Part.PARTNER_SIGNATURE, key));
    if (!json.get("signing_keys").get("gpg_public_keys").list().isEmpty()) {
      names.put(
          SignatureFailure.Part.SIGNATURE, Urls.show(link(reply, json, "shasums_signature_url")));
    }
    return names;
  }

  private static HttpUrl link(HttpResponse reply, Json json, String name) {
    return Urls.resolve(reply.url(), json.get(name).string());
  }

  private ByteString signingFile(HttpUrl url, String kind) {
    return signingFiles.get(
        url, () -> http.get(url, http.fileAccess(), Limits.SIGNING_FILE_BYTES).data(kind));
  }

  private Optional<HttpResponse> call(Hostname host, Object... path) {
    // Terraform drops the last segment of a base with no final slash; so must we, to agree with it.
    HttpUrl base = Urls.resolve(discovery.service(host, "providers.v1"), "./");
    Request request =
        new Request.Builder()
            .url(Urls.append(base, path))
            .header("X-Terraform-Version", "1.11.4")
            .build();
    return http.find(request, discovery.access(host), Limits.DOCUMENT_BYTES);
  }
}
