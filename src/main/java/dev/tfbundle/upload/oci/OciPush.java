package dev.tfbundle.upload.oci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.upload.PushResult;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Uploads a library's providers and modules. Nothing is named before all of it is there. */
public record OciPush(Http http, Environment environment, WorkerPool workers, Reporter reporter) {
  private record Blob(OciRepositoryClient remote, Sha256 sha256) {}

  public PushResult push(BundleSet library, String url, boolean dryRun) {
    OciClient client = new OciClient(http, environment, reporter);
    OciPushPlan contents =
        new OciPushPlan(
            OciNames.parse(url), repository -> new OciRepositoryClient(http, client, repository));
    contents.add(library, reporter);
    // Every conflict is found before the first write.
    Map<OciTag, OciTag.Gap> gaps = workers.map(contents.tags(), OciTag::gap);
    Map<Blob, OciArtifact> zips = missingZips(contents.tags());

    List<OciTag> unfinished = new ArrayList<>();
    List<String> sent = new ArrayList<>();
    List<String> present = new ArrayList<>();
    for (OciTag tag : contents.tags()) {
      List<OciArtifact> unlisted = requireNonNull(gaps.get(tag)).artifacts();
      if (!unlisted.isEmpty()) {
        unfinished.add(tag);
      }
      for (OciArtifact artifact : tag.artifacts()) {
        boolean lacking =
            unlisted.contains(artifact)
                || zips.containsKey(new Blob(tag.remote(), artifact.sha256()));
        (lacking ? sent : present).add(artifact.label() + " as " + tag.reference());
      }
    }
    if (!dryRun) {
      workers.forEach(unfinished.stream().map(OciTag::remote).toList(), OciPush::sendConfig);
      workers.forEach(zips.entrySet(), zip -> sendZip(zip.getKey().remote(), zip.getValue()));
      workers.forEach(unfinished, OciPush::finish);
    }
    return new PushResult(
        sent, present, zips.values().stream().mapToLong(OciArtifact::size).sum(), contents.setUp());
  }

  /** Those of finished tags count too, since a registry's clean-up may have taken one. */
  private Map<Blob, OciArtifact> missingZips(List<OciTag> tags) {
    Map<Blob, OciArtifact> zips = new LinkedHashMap<>();
    for (OciTag tag : tags) {
      for (OciArtifact artifact : tag.artifacts()) {
        zips.putIfAbsent(new Blob(tag.remote(), artifact.sha256()), artifact);
      }
    }
    Map<Blob, Boolean> there =
        workers.map(zips.keySet(), blob -> blob.remote().hasBlob(blob.sha256()));
    zips.keySet().removeIf(blob -> there.getOrDefault(blob, false));
    return zips;
  }

  private static void sendConfig(OciRepositoryClient remote) throws IOException {
    try (VerifiedContent config = VerifiedContent.of(OciArtifact.EMPTY_CONFIG.getBytes(UTF_8))) {
      if (!remote.hasBlob(config.sha256())) {
        new BlobUpload(remote, config, Reporter.Transfer.SILENT).run();
      }
    }
  }

  private void sendZip(OciRepositoryClient remote, OciArtifact artifact) throws IOException {
    try (VerifiedContent zip = artifact.zip().get()) {
      new BlobUpload(remote, zip, reporter.upload(artifact.label())).run();
    }
  }

  /** A registry has no lock, so the tag is read again just before it is written, and just after. */
  private static void finish(OciTag tag) {
    OciTag.Gap gap = tag.gap();
    if (gap.artifacts().isEmpty()) {
      return;
    }
    if (tag instanceof OciProviderTag) {
      for (OciArtifact artifact : gap.artifacts()) {
        tag.remote().putManifest(artifact.manifestDigest(), OciTypes.MANIFEST, artifact.manifest());
      }
    }
    tag.remote().putManifest(tag.name(), tag.mediaType(), gap.document().toByteArray());
    if (!tag.gap().artifacts().isEmpty()) {
      throw new Failure(
          tag.reference()
              + " does not show what was just pushed. Another push may have replaced it: run the"
              + " command again. If this repeats, the registry does not keep OCI artifacts as they"
              + " are sent.");
    }
  }
}
