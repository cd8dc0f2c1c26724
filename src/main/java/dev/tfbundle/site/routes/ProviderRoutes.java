package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.UrlPaths;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The provider registry protocol for each origin host, and a network mirror. Both share the zips.
 *
 * @param listsPackages whether a download document describes all platforms, each of which is then
 *     checked
 */
record ProviderRoutes(RouteTable routes, EphemeralSigningKey siteKey, boolean listsPackages) {
  void add(Collection<BundledPackage> packages) {
    SortedMap<ProviderAddress, SortedMap<Version, List<BundledPackage>>> providers =
        new TreeMap<>();
    for (BundledPackage held : packages) {
      if (held.id().product() instanceof ProviderAddress address && !held.isFlat()) {
        providers
            .computeIfAbsent(address, unused -> new TreeMap<>())
            .computeIfAbsent(held.id().version(), unused -> new ArrayList<>())
            .add(held);
      }
    }
    providers.forEach(this::addProvider);
  }

  private void addProvider(
      ProviderAddress address, SortedMap<Version, List<BundledPackage>> versions) {
    String name = address.host().ascii() + "/" + address.namespace() + "/" + address.type();
    List<Object> listed = new ArrayList<>();
    List<MirrorIndexes.Archive> archives = new ArrayList<>();
    for (Map.Entry<Version, List<BundledPackage>> release : versions.entrySet()) {
      Version version = release.getKey();
      List<Object> platforms = new ArrayList<>();

      for (BundledPackage held : release.getValue()) {
        Platform platform = held.id().platform();
        String zip = "mirror/" + name + "/" + held.id().zipName();
        routes.put(zip, RouteResource.file(RouteResource.ZIP, held::zip));
        addDownload(
            "providers/" + name + "/" + version,
            new ProviderRelease(release.getValue(), siteKey),
            held,
            zip);
        platforms.add(object("os", platform.os(), "arch", platform.arch()));
        archives.add(
            new MirrorIndexes.Archive(
                held.id(), held.mirrorHash(), UrlPaths.escape(held.id().zipName())));
      }
      listed.add(
          object(
              "version",
              version,
              "protocols",
              release.getValue().get(0).protocols(),
              "platforms",
              platforms));
    }
    MirrorIndexes.documents("mirror/" + name, archives)
        .forEach((path, document) -> routes.put(path, RouteResource.jsonIndex(document)));
    routes.put(
        "providers/" + name + "/versions",
        RouteResource.jsonIndex(
            object("id", address.namespace() + "/" + address.type(), "versions", listed)));
  }

  private void addDownload(
      String directory, ProviderRelease release, BundledPackage held, String zip) {
    Platform platform = held.id().platform();
    String sums = directory + "/" + release.checksumsName(held);
    routes.put(
        sums,
        RouteResource.file(RouteResource.TEXT, () -> VerifiedContent.of(release.checksums(held))));
    routes.put(
        sums + ".sig",
        RouteResource.file(
            RouteResource.BINARY, () -> VerifiedContent.of(release.signature(held))));
    String path = directory + "/download/" + platform.os() + "/" + platform.arch();
    routes.putLinking(
        path,
        target -> UrlPaths.relative(path, target),
        links ->
            RouteResource.index(
                RouteResource.JSON, () -> document(release, held, links.to(zip), links.to(sums))));
  }

  private VerifiedContent document(
      ProviderRelease release, BundledPackage held, String zipLink, String sumsLink)
      throws IOException {
    if (listsPackages || release.isSignedBySite()) {
      // Both lists leave out a package that fails, and the client would not be told why.
      held.check();
    }
    Map<String, Object> document = new LinkedHashMap<>(release.download(held, zipLink, sumsLink));
    if (listsPackages) {
      document.put("packages", release.packages());
    }
    return VerifiedContent.of(JsonWriter.pretty(document));
  }
}
