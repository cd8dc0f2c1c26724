package dev.tfbundle.upload.oci;

import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One zip and the manifest that describes it. The same zip always gives the same manifest. */
record OciArtifact(
    String label,
    String type,
    Sha256 sha256,
    long size,
    Problems.Computation<VerifiedContent> zip) {
  /** The config that a manifest must have, and that OpenTofu ignores. */
  static final String EMPTY_CONFIG = "{}";

  static OciArtifact of(Object label, String type, Problems.Computation<VerifiedContent> zip)
      throws IOException {
    try (VerifiedContent body = zip.get()) {
      return new OciArtifact(label.toString(), type, body.sha256(), body.bytes().size(), zip);
    }
  }

  static String digest(Sha256 sha256) {
    return "sha256:" + sha256;
  }

  static Map<String, Object> descriptor(String mediaType, Sha256 sha256, long size) {
    return JsonWriter.object("mediaType", mediaType, "digest", digest(sha256), "size", size);
  }

  byte[] manifest() {
    return JsonWriter.compact(
        JsonWriter.object(
            "schemaVersion",
            2,
            "mediaType",
            OciTypes.MANIFEST,
            "artifactType",
            type,
            "config",
            descriptor(OciTypes.EMPTY, Sha256.of(EMPTY_CONFIG), EMPTY_CONFIG.length()),
            "layers",
            List.of(descriptor(OciTypes.ZIP, sha256, size))));
  }

  String manifestDigest() {
    return digest(Sha256.of(manifest()));
  }

  /** Whether a manifest, which any tool may have written, gives OpenTofu this very zip. */
  boolean isDescribedBy(Json manifest) {
    List<String> zips = new ArrayList<>();
    for (Json layer : manifest.get("layers").list()) {
      if (says(layer, "mediaType", OciTypes.ZIP)) {
        zips.add(layer.get("digest").string());
      }
    }
    return says(manifest, "artifactType", type) && zips.equals(List.of(digest(sha256)));
  }

  static boolean says(Json object, String member, String value) {
    return object.get(member).optionalString().orElse("").equals(value);
  }
}
