package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.library.Resource;
import dev.tfbundle.support.Links;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.PassingKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The provider registry protocol for each origin host, and a network mirror. Both share the zips.
 */
record ProviderRoutes(RouteTable routes, PassingKey siteKey) {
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
    Map<String, Object> mirrored = new TreeMap<>();
    for (Map.Entry<Version, List<HeldPackage>> release : versions.entrySet()) {
      Version version = release.getKey();
      List<Object> platforms = new ArrayList<>();
      Map<String, Object> archives = new TreeMap<>();
      for (HeldPackage held : release.getValue()) {
        Platform platform = held.id().platform();
        String zip = "mirror/" + name + "/" + held.id().zipName();
        routes.put(zip, Resource.file(Resource.ZIP, held::zip));
        addDownload("providers/" + name + "/" + version, held, zip);
        platforms.add(object("os", platform.os(), "arch", platform.arch()));
        archives.put(
            platform.toString(),
            object("hashes", List.of(held.mirrorHash()), "url", Links.escape(held.id().zipName())));
      }
      routes.put(
          "mirror/" + name + "/" + version + ".json",
          Resource.jsonIndex(object("archives", archives)));
      listed.add(
          object(
              "version",
              version,
              "protocols",
              release.getValue().get(0).protocols(),
              "platforms",
              platforms));
      mirrored.put(version.toString(), Map.of());
    }
    routes.put("mirror/" + name + "/index.json", Resource.jsonIndex(object("versions", mirrored)));
    routes.put(
        "providers/" + name + "/versions",
        Resource.jsonIndex(
            object("id", address.namespace() + "/" + address.type(), "versions", listed)));
  }

  private void addDownload(String release, HeldPackage held, String zip) {
    Platform platform = held.id().platform();
    boolean publishers = held.showsPublishersSignature();
    // A later export has another key, and must not replace what an earlier document names.
    String sums =
        release + "/" + platform + (publishers ? "" : "." + siteKey.label()) + ".SHA256SUMS";
    routes.put(sums, Resource.file(Resource.TEXT, () -> Body.of(checksums(held))));
    routes.put(
        sums + ".sig",
        Resource.file(
            Resource.BINARY,
            () ->
                Body.of(publishers ? held.proof(Proof.SIGNATURE) : siteKey.sign(checksums(held)))));
    String path = release + "/download/" + platform.os() + "/" + platform.arch();
    routes.putLinking(
        path,
        target -> Links.relative(path, target),
        links ->
            Resource.index(
                Resource.JSON,
                () -> Body.of(JsonWriter.pretty(download(held, links.to(zip), links.to(sums))))));
  }

  private static String fileName(HeldPackage held) {
    return held.showsPublishersSignature() ? held.facts().fileName() : held.id().zipName();
  }

  private static byte[] checksums(HeldPackage held) throws IOException {
    return held.showsPublishersSignature()
        ? held.proof(Proof.CHECKSUMS)
        : DirHash.listing(Map.of(fileName(held), held.sha256()));
  }

  private Object download(HeldPackage held, String zipLink, String sumsLink) throws IOException {
    boolean publishers = held.showsPublishersSignature();
    String armor = publishers ? new String(held.proof(Proof.KEY), UTF_8) : siteKey.armored();
    String partner = publishers ? new String(held.proof(Proof.PARTNER_SIGNATURE), UTF_8) : "";
    Object key = object("ascii_armor", armor, "trust_signature", partner);
    Platform platform = held.id().platform();
    return object(
        "protocols",
        held.protocols(),
        "os",
        platform.os(),
        "arch",
        platform.arch(),
        "filename",
        fileName(held),
        "download_url",
        zipLink,
        "shasums_url",
        sumsLink,
        "shasums_signature_url",
        sumsLink + ".sig",
        "shasum",
        held.sha256(),
        "signing_keys",
        object("gpg_public_keys", List.of(key)));
  }
}
