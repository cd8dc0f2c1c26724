package dev.tfbundle.site.routes;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.library.Resource;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.PassingKey;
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
record CoreRoutes(Map<String, Resource> routes, PassingKey siteKey) {
  void add(Collection<HeldPackage> packages) {
    for (Tool tool : Tool.values()) {
      SortedMap<Version, List<HeldPackage>> releases = new TreeMap<>(Comparator.reverseOrder());
      for (HeldPackage held : packages) {
        if (held.id().product() == tool) {
          releases.computeIfAbsent(held.id().version(), unused -> new ArrayList<>()).add(held);
        }
      }
      SortedMap<Version, List<Platform>> listed = new TreeMap<>(Comparator.reverseOrder());
      for (Map.Entry<Version, List<HeldPackage>> release : releases.entrySet()) {
        addFiles(tool, release.getKey(), release.getValue());
        listed.put(
            release.getKey(),
            release.getValue().stream().map(held -> held.id().platform()).toList());
      }
      if (!listed.isEmpty()) {
        routes.putAll(CoreIndexes.of(tool, listed));
      }
    }
  }

  private void addFiles(Tool tool, Version version, List<HeldPackage> platforms) {
    String directory = CoreIndexes.directory(tool, version);
    platforms.forEach(
        held ->
            routes.put(directory + held.id().zipName(), Resource.file(Resource.ZIP, held::zip)));
    String sums = directory + CoreIndexes.sumsName(tool, version);
    // One list covers every platform, so it is the publisher's only if every zip is.
    boolean publishers = platforms.stream().allMatch(HeldPackage::showsPublishersSignature);
    routes.put(
        sums,
        Resource.file(
            Resource.TEXT,
            () ->
                Body.of(
                    publishers ? platforms.get(0).proof(Proof.CHECKSUMS) : ownList(platforms))));
    Resource signature =
        Resource.file(
            Resource.BINARY,
            () ->
                Body.of(
                    publishers
                        ? platforms.get(0).proof(Proof.SIGNATURE)
                        : siteKey.sign(ownList(platforms))));
    CoreIndexes.signatureEndings(tool).forEach(ending -> routes.put(sums + ending, signature));
    if (!publishers) {
      routes.put(
          directory + "site-key.asc",
          Resource.file(Resource.TEXT, () -> Body.of(siteKey.armored().getBytes(UTF_8))));
    }
  }

  private static byte[] ownList(List<HeldPackage> platforms) throws IOException {
    Map<String, Sha256> hashes = new HashMap<>();
    for (HeldPackage held : platforms) {
      hashes.put(held.id().zipName(), held.sha256());
    }
    return DirHash.listing(hashes);
  }
}
