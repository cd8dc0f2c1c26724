package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.ServiceDiscovery;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.Provenance;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import okhttp3.HttpUrl;

/** The provider network mirror protocol. Nothing in it is signed. */
final class NetworkMirrorClient implements PackageSource {
  private final HttpUrl base;
  private final Http http;
  private final ServiceDiscovery discovery;
  private final Memo<HttpUrl, Optional<HttpResponse>> documents = new Memo<>();

  NetworkMirrorClient(String url, Http http, ServiceDiscovery discovery) {
    this.base = Urls.parseConfigured(url);
    this.http = http;
    this.discovery = discovery;
    if (!base.isHttps()) {
      throw new Failure(
          "The network mirror "
              + Urls.show(base)
              + " must use https, since nothing else vouches for its packages.");
    }
    http.maskedNames().add(name(), identity());
  }

  /** The name with nothing masked, for cache keys alone. */
  String identity() {
    return "network mirror " + Urls.whole(Urls.append(base, ""));
  }

  @Override
  public String name() {
    return "network mirror " + Urls.show(Urls.append(base, ""));
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    Optional<HttpResponse> index = find(url(product, "index.json"));
    if (index.isEmpty()) {
      return Optional.empty();
    }
    List<VersionList.Release> releases =
        index.get().json().get("versions").members().keySet().stream()
            .flatMap(text -> Version.tryParse(text).stream())
            .map(version -> new VersionList.Release(version, List.of(), new TreeSet<>()))
            .toList();
    return Optional.of(new VersionList(releases, List.of()));
  }

  @Override
  public SortedSet<Platform> platforms(CoreOrProvider product, VersionList.Release release) {
    return versionDocument(product, release.version()).stream()
        .flatMap(reply -> reply.json().get("archives").members().keySet().stream())
        .flatMap(text -> Platform.tryParse(text).stream())
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    HttpResponse document = versionDocument(id.product(), id.version()).orElse(null);
    if (document == null || !archive(document, id).isPresent()) {
      return Optional.empty();
    }
    HttpUrl zip = zipUrl(document, id);
    Supplier<HttpUrl> renew =
        () ->
            find(url(id.product(), id.version() + ".json"))
                .map(fresh -> zipUrl(fresh, id))
                .orElse(zip);
    List<String> hashes = archive(document, id).get("hashes").list(Json::string);
    return Optional.of(
        new AvailablePackage(
            id,
            id.zipName(),
            name(),
            new DownloadSource.Remote(zip, renew),
            hashes,
            Provenance.unsigned(TrustLevel.CHECKSUM_ONLY)));
  }

  private Optional<HttpResponse> versionDocument(CoreOrProvider product, Version version) {
    HttpUrl url = url(product, version + ".json");
    return documents.get(url, () -> find(url));
  }

  private static Json archive(HttpResponse document, PackageId id) {
    return document.json().get("archives").entry(id.platform().toString());
  }

  private static HttpUrl zipUrl(HttpResponse document, PackageId id) {
    return Urls.resolve(document.url(), archive(document, id).get("url").string());
  }

  private HttpUrl url(CoreOrProvider product, String file) {
    ProviderAddress address = (ProviderAddress) product;
    return Urls.append(base, address.host().ascii(), address.namespace(), address.type(), file);
  }

  private Optional<HttpResponse> find(HttpUrl url) {
    RequestCredentials access =
        base.username().isEmpty()
            ? discovery.access(Hostname.parseAllowingPunycode(Urls.authority(base)))
            : http.fileAccess();
    return http.find(url, access, Limits.DOCUMENT_BYTES);
  }
}
