package dev.tfbundle.upload.oci;

import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import okio.ByteString;

/** A tag that names the index of one provider version's platforms. */
record OciProviderTag(
    OciRepositoryClient remote, String name, SortedMap<Platform, OciArtifact> platforms)
    implements OciTag {
  @Override
  public List<OciArtifact> artifacts() {
    return List.copyOf(platforms.values());
  }

  @Override
  public String mediaType() {
    return OciTypes.INDEX;
  }

  @Override
  public Gap gap() {
    Map<String, Object> index =
        JsonWriter.object(
            "schemaVersion", 2, "mediaType", OciTypes.INDEX, "artifactType", OciTypes.PROVIDER);
    List<Json> listed = List.of();
    Json there = remote.manifest(name).orElse(null);
    if (there != null) {
      if (!OciArtifact.says(there, "artifactType", OciTypes.PROVIDER)
          || !there.get("manifests").isPresent()) {
        throw taken("something that is not an OpenTofu provider");
      }
      // Whatever else its author put there stays.
      index.putAll(there.members());
      listed = there.get("manifests").list();
    }
    List<Object> entries = new ArrayList<>(listed);
    List<OciArtifact> lacking = new ArrayList<>();
    for (Map.Entry<Platform, OciArtifact> each : platforms.entrySet()) {
      if (!isListed(each.getKey(), each.getValue(), listed)) {
        entries.add(entry(each.getKey(), each.getValue()));
        lacking.add(each.getValue());
      }
    }
    index.put("manifests", entries);
    return new Gap(lacking, ByteString.of(JsonWriter.compact(index)));
  }

  private boolean isListed(Platform platform, OciArtifact artifact, List<Json> entries) {
    List<Json> matching = entries.stream().filter(entry -> isFor(platform, entry)).toList();
    for (Json entry : matching) {
      String digest = entry.get("digest").string();
      Optional<Json> manifest =
          digest.matches("sha[0-9]+:[0-9a-f]+") ? remote.manifest(digest) : Optional.empty();
      if (manifest.isEmpty()) {
        throw taken("an index whose manifest for " + platform + " is missing");
      }
      if (!artifact.isDescribedBy(manifest.get())) {
        throw taken("other content than " + artifact.label());
      }
    }
    return !matching.isEmpty();
  }

  private static boolean isFor(Platform platform, Json entry) {
    Json stated = entry.get("platform");
    return OciArtifact.says(entry, "artifactType", OciTypes.PROVIDER_TARGET)
        && OciArtifact.says(stated, "os", platform.os())
        && OciArtifact.says(stated, "architecture", platform.arch())
        && OciArtifact.says(stated, "os.version", "");
  }

  private static Map<String, Object> entry(Platform platform, OciArtifact artifact) {
    byte[] manifest = artifact.manifest();
    Map<String, Object> entry =
        OciArtifact.descriptor(OciTypes.MANIFEST, Sha256.of(manifest), manifest.length);
    entry.put("artifactType", OciTypes.PROVIDER_TARGET);
    entry.put("platform", JsonWriter.object("os", platform.os(), "architecture", platform.arch()));
    return entry;
  }
}
