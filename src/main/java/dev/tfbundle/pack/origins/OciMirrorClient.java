package dev.tfbundle.pack.origins;

import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.net.oci.OciRepository;
import dev.tfbundle.net.oci.OciResponseParser;
import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.clientconfig.OciRepositoryTemplate;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.Provenance;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Providers in OpenTofu's OCI layout. Digests lead from a tag to each zip; nothing is signed. */
final class OciMirrorClient implements PackageSource {
  private final OciRepositoryTemplate template;
  private final OciClient client;
  private final dev.tfbundle.support.Memo<CoreOrProvider, Map<Version, String>> tags =
      new dev.tfbundle.support.Memo<>();
  private final dev.tfbundle.support.Memo<String, Map<Platform, Set<String>>> indexes =
      new dev.tfbundle.support.Memo<>();

  OciMirrorClient(OciRepositoryTemplate template, OciClient client) {
    this.template = template;
    this.client = client;
  }

  @Override
  public String name() {
    return "OCI mirror " + template.text();
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    List<VersionList.Release> releases =
        tagsOf(product).keySet().stream()
            .map(version -> new VersionList.Release(version, List.of(), new TreeSet<>()))
            .toList();
    return releases.isEmpty()
        ? Optional.empty()
        : Optional.of(new VersionList(releases, List.of()));
  }

  @Override
  public SortedSet<Platform> platforms(CoreOrProvider product, VersionList.Release release) {
    return new TreeSet<>(targets(product, release.version()).keySet());
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    Set<String> digests = targets(id.product(), id.version()).getOrDefault(id.platform(), Set.of());
    if (digests.isEmpty()) {
      return Optional.empty();
    }
    OciRepository repository = repositoryOf(id.product());
    if (digests.size() > 1) {
      throw new Failure(
          "The index in "
              + repository
              + " has several packages for "
              + id.platform()
              + ". Push that version again.");
    }
    String digest = digests.iterator().next();
    HttpResponse manifest =
        client
            .manifest(repository, digest, false)
            .orElseThrow(
                () ->
                    new Failure(
                        "The index in "
                            + repository
                            + " names the manifest "
                            + digest
                            + ", which is missing. Push that version again."));
    String zip = OciResponseParser.zipLayer(manifest.json(), OciTypes.PROVIDER_TARGET);
    DownloadSource location =
        new DownloadSource.Remote(
            client.url(repository, "blobs", zip),
            () -> client.renewedBlobUrl(repository, zip),
            Optional.of(client.access(repository, false)));
    return Optional.of(
        new AvailablePackage(
            id,
            id.zipName(),
            "OCI mirror " + repository,
            location,
            List.of(OciResponseParser.digest(zip).zh()),
            Provenance.unsigned(TrustLevel.CHECKSUM_ONLY)));
  }

  private OciRepository repositoryOf(CoreOrProvider product) {
    return OciRepository.parse(template.expand((ProviderAddress) product));
  }

  private Map<Version, String> tagsOf(CoreOrProvider product) {
    return tags.get(product, () -> byVersion(client.tags(repositoryOf(product))));
  }

  /** A tag spells "+" as "_". A short one, such as "1.2", may move, so it is no version. */
  private static Map<Version, String> byVersion(List<String> tags) {
    Map<Version, String> versions = new HashMap<>();
    for (String tag : tags) {
      String text = tag.replace('_', '+');
      Version version = Version.tryParse(text).orElse(null);
      if (version != null && version.toString().equals(text)) {
        versions.put(version, tag);
      }
    }
    return versions;
  }

  private Map<Platform, Set<String>> targets(CoreOrProvider product, Version version) {
    String tag = tagsOf(product).get(version);
    if (tag == null) {
      return Map.of();
    }
    OciRepository repository = repositoryOf(product);
    return indexes.get(
        repository + ":" + tag,
        () ->
            client
                .manifest(repository, tag, false)
                .map(OciMirrorClient::targetsIn)
                .orElse(Map.of()));
  }

  private static Map<Platform, Set<String>> targetsIn(HttpResponse reply) {
    Json index = reply.json();
    OciResponseParser.requireArtifact(index, OciTypes.PROVIDER);
    Map<Platform, Set<String>> targets = new HashMap<>();
    for (Json entry : index.get("manifests").list()) {
      Json system = entry.get("platform");
      Optional<Platform> platform =
          Platform.tryParse(text(system, "os") + "_" + text(system, "architecture"));
      if (platform.isPresent()
          && text(system, "os.version").isEmpty()
          && text(entry, "artifactType").equals(OciTypes.PROVIDER_TARGET)
          && text(entry, "mediaType").equals(OciTypes.MANIFEST)) {
        targets
            .computeIfAbsent(platform.get(), unused -> new HashSet<>())
            .add("sha256:" + OciResponseParser.digest(text(entry, "digest")).hex());
      }
    }
    return targets;
  }

  private static String text(Json object, String name) {
    return object.get(name).optionalString().orElse("");
  }
}
