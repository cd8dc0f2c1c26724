package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.library.Resource;
import dev.tfbundle.support.Links;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.PassingKey;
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
record ProviderRoutes(RouteTable routes, PassingKey siteKey, boolean listsPackages) {
  void add(Collection<HeldPackage> packages) {
    SortedMap<ProviderAddress, SortedMap<Version, List<HeldPackage>>> providers = new TreeMap<>();
    for (HeldPackage held : packages) {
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
      ProviderAddress address, SortedMap<Version, List<HeldPackage>> versions) {
    String name = address.host().ascii() + "/" + address.namespace() + "/" + address.type();
    List<Object> listed = new ArrayList<>();
    List<MirrorIndexes.Archive> archives = new ArrayList<>();
    for (Map.Entry<Version, List<HeldPackage>> release : versions.entrySet()) {
      Version version = release.getKey();
      List<Object> platforms = new ArrayList<>();

      for (HeldPackage held : release.getValue()) {
        Platform platform = held.id().platform();
        String zip = "mirror/" + name + "/" + held.id().zipName();
        routes.put(zip, Resource.file(Resource.ZIP, held::zip));
        addDownload(
            "providers/" + name + "/" + version,
            new ProviderRelease(release.getValue(), siteKey),
            held,
            zip);
        platforms.add(object("os", platform.os(), "arch", platform.arch()));
        archives.add(
            new MirrorIndexes.Archive(
                held.id(), held.mirrorHash(), Links.escape(held.id().zipName())));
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
        .forEach((path, document) -> routes.put(path, Resource.jsonIndex(document)));
    routes.put(
        "providers/" + name + "/versions",
        Resource.jsonIndex(
            object("id", address.namespace() + "/" + address.type(), "versions", listed)));
  }

  private void addDownload(
      String directory, ProviderRelease release, HeldPackage held, String zip) {
    Platform platform = held.id().platform();
    String sums = directory + "/" + release.checksumsName(held);
    routes.put(sums, Resource.file(Resource.TEXT, () -> Body.of(release.checksums(held))));
    routes.put(
        sums + ".sig", Resource.file(Resource.BINARY, () -> Body.of(release.signature(held))));
    String path = directory + "/download/" + platform.os() + "/" + platform.arch();
    routes.putLinking(
        path,
        target -> Links.relative(path, target),
        links ->
            Resource.index(
                Resource.JSON, () -> document(release, held, links.to(zip), links.to(sums))));
  }

  private Body document(ProviderRelease release, HeldPackage held, String zipLink, String sumsLink)
      throws IOException {
    if (listsPackages || release.isSignedBySite()) {
      // Both lists leave out a package that fails, and the client would not be told why.
      held.check();
    }
    Map<String, Object> document = new LinkedHashMap<>(release.download(held, zipLink, sumsLink));
    if (listsPackages) {
      document.put("packages", release.packages());
    }
    return Body.of(JsonWriter.pretty(document));
  }
}
