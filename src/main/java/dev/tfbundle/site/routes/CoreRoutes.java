package dev.tfbundle.site.routes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Core's releases, laid out as the version managers expect their publishers' sites. */
record CoreRoutes(Map<String, RouteResource> routes, EphemeralSigningKey siteKey) {
  void add(Collection<BundledPackage> packages) {
    for (Tool tool : Tool.values()) {
      SortedMap<Version, List<BundledPackage>> releases = new TreeMap<>(Comparator.reverseOrder());
      for (BundledPackage held : packages) {
        if (held.id().product() == tool) {
          releases.computeIfAbsent(held.id().version(), unused -> new ArrayList<>()).add(held);
        }
      }
      SortedMap<Version, List<Platform>> listed = new TreeMap<>(Comparator.reverseOrder());
      for (Map.Entry<Version, List<BundledPackage>> release : releases.entrySet()) {
        addFiles(tool, release.getKey(), release.getValue());
        listed.put(
            release.getKey(),
            release.getValue().stream().map(held -> held.id().platform()).toList());
      }
      if (!listed.isEmpty()) {
        routes.putAll(CoreReleaseIndexes.of(tool, listed));
      }
    }
  }

  private void addFiles(Tool tool, Version version, List<BundledPackage> platforms) {
    String directory = CoreReleaseIndexes.directory(tool, version);
    platforms.forEach(
        held ->
            routes.put(
                directory + held.id().zipName(), RouteResource.file(RouteResource.ZIP, held::zip)));
    String sums = directory + CoreReleaseIndexes.sumsName(tool, version);
    // One list covers every platform, so it is the publisher's only if every zip is.
    boolean publishers = platforms.stream().allMatch(BundledPackage::showsPublishersSignature);
    routes.put(
        sums,
        RouteResource.file(
            RouteResource.TEXT,
            () ->
                VerifiedContent.of(
                    publishers
                        ? platforms.get(0).proof(SignatureFileKind.CHECKSUMS)
                        : ownList(platforms))));
    RouteResource signature =
        RouteResource.file(
            RouteResource.BINARY,
            () ->
                VerifiedContent.of(
                    publishers
                        ? platforms.get(0).proof(SignatureFileKind.SIGNATURE)
                        : siteKey.sign(ownList(platforms))));
    CoreReleaseIndexes.signatureEndings(tool)
        .forEach(ending -> routes.put(sums + ending, signature));
    if (!publishers) {
      routes.put(
          directory + "site-key.asc",
          RouteResource.file(
              RouteResource.TEXT, () -> VerifiedContent.of(siteKey.armored().getBytes(UTF_8))));
    }
  }

  private static byte[] ownList(List<BundledPackage> platforms) throws IOException {
    Map<String, Sha256> hashes = new HashMap<>();
    for (BundledPackage held : platforms) {
      hashes.put(held.id().zipName(), held.sha256());
    }
    return DirHash.listing(hashes);
  }
}
