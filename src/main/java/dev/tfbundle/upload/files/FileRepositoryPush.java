package dev.tfbundle.upload.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.Urls;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.site.routes.CoreReleaseIndexes;
import dev.tfbundle.site.routes.Routes;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.upload.PushResult;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Uploads the parts of a site that need no server rule: the network mirror and core's releases. */
public final class FileRepositoryPush {
  private final FileRepository host;
  private final WorkerPool workers;
  private final Reporter reporter;
  private final HttpUrl base;
  private final Map<String, RouteResource> resources = new TreeMap<>();

  /** The zips that an index there names already, which are never replaced. */
  private final Set<String> published = ConcurrentHashMap.newKeySet();

  private record Compared(FileRepository.State state, long size) {}

  public FileRepositoryPush(
      FileRepository host, WorkerPool workers, Reporter reporter, String url) {
    this.host = host;
    this.workers = workers;
    this.reporter = reporter;
    this.base = Urls.parse(url);
    if (!base.isHttps() || base.query() != null) {
      throw new Failure(
          "Terraform reads a mirror only over HTTPS, at a URL with no query. Give"
              + " https://HOST/PATH/.");
    }
  }

  public PushResult push(BundleSet library, boolean dryRun) {
    List<BundledPackage> packages = library.packages().stream().filter(this::canBePushed).toList();
    Map<String, RouteResource> routes = Routes.needingNoRule(packages);
    if (routes.isEmpty()) {
      throw new Failure(
          "The bundle has no provider or core to push. Modules need \"bundle serve\", \"bundle"
              + " export\" or an oci:// registry.");
    }
    if (!library.modules().isEmpty()) {
      reporter.warn(
          "Modules are not pushed, since they need a server's rules. Use \"bundle lock\", \"serve\""
              + " or \"export\" for them.");
    }
    resources.putAll(routes);
    resources.putAll(
        workers.map(
            routes.keySet().stream().filter(path -> path.matches("mirror/.*\\.json")).toList(),
            this::mergedMirrorIndex));
    for (Tool tool : Tool.values()) {
      mergeCoreIndexes(tool);
    }
    Map<String, Compared> compared =
        workers.map(Routes.inPublishingOrder(resources), this::compare);
    List<String> missing =
        compared.keySet().stream()
            .filter(path -> requireNonNull(compared.get(path)).state != FileRepository.State.SAME)
            .toList();
    if (!dryRun) {
      sendInStages(missing.stream().filter(FileRepositoryPush::isOfMirror));
      try {
        sendInStages(missing.stream().filter(path -> !isOfMirror(path)));
      } catch (Failure failure) {
        throw routes.keySet().stream().noneMatch(FileRepositoryPush::isOfMirror)
            ? failure
            : new Failure(
                Stream.concat(
                        failure.problems().stream(),
                        Stream.of(
                            "Core was not pushed. The providers were, and "
                                + Urls.show(urlOf("mirror/"))
                                + " can be used."))
                    .toList(),
                failure);
      }
    }
    List<String> present = new ArrayList<>(compared.keySet());
    present.removeAll(Set.copyOf(missing));
    long bytes = missing.stream().mapToLong(path -> requireNonNull(compared.get(path)).size).sum();
    String mirror = HclStrings.quote(Urls.show(urlOf("mirror/")));
    return new PushResult(
        missing,
        present,
        bytes,
        "provider_installation {\n  network_mirror {\n    url = " + mirror + "\n  }\n}\n");
  }

  private boolean canBePushed(BundledPackage held) {
    boolean unsignedCore = held.id().isCore() && !held.showsPublishersSignature();
    if (unsignedCore) {
      reporter.warn(
          held.id()
              + " is not pushed, since this directory lacks its publisher's zip."
              + " Push the bundle zip.");
    } else if (held.isFlat()) {
      reporter.warn(
          "Providers for Terraform 0.12 and older are not pushed, since it reads no mirror.");
    }
    return !unsignedCore && !held.isFlat();
  }

  private HttpUrl urlOf(String path) {
    return base.newBuilder().addPathSegments(path).build();
  }

  private Json ownIndex(String path) {
    try (VerifiedContent body = requireNonNull(resources.get(path)).open()) {
      return Json.parse(body.bytes().toArray(), path);
    } catch (IOException e) {
      throw Failure.cannot("make " + path, e);
    }
  }

  private RouteResource mergedMirrorIndex(String path) {
    Optional<HttpResponse> there = host.read(urlOf(path));
    if (there.isEmpty()) {
      return requireNonNull(resources.get(path));
    }
    Json ours = ownIndex(path);
    Json theirs = there.get().json();
    for (Map.Entry<String, Json> archive : ours.get("archives").members().entrySet()) {
      Json other = theirs.get("archives").entry(archive.getKey());
      if (other.isPresent()) {
        List<String> hashes = other.get("hashes").list(Json::string);
        String zip =
            path.substring(0, path.lastIndexOf('/') + 1)
                + URLDecoder.decode(
                    archive.getValue().get("url").string().replace("+", "%2B"), UTF_8);
        if (hashes.stream().anyMatch(hash -> hash.startsWith("h1:"))
            && Collections.disjoint(hashes, archive.getValue().get("hashes").list(Json::string))) {
          throw otherContent(zip);
        }
        published.add(zip);
      }
    }
    byte[] merged =
        MirrorIndexes.merge(
            JsonWriter.pretty(ours), there.get().body().toByteArray(), Urls.show(urlOf(path)));
    return RouteResource.index(RouteResource.JSON, () -> VerifiedContent.of(merged));
  }

  private void mergeCoreIndexes(Tool tool) {
    String path = CoreReleaseIndexes.fullIndex(tool);
    Optional<HttpResponse> there =
        resources.containsKey(path) ? host.read(urlOf(path)) : Optional.empty();
    if (there.isEmpty()) {
      return;
    }
    SortedMap<Version, List<Platform>> releases = CoreReleaseIndexes.read(tool, ownIndex(path));
    for (Map.Entry<Version, List<Platform>> release :
        CoreReleaseIndexes.read(tool, there.get().json()).entrySet()) {
      Set<Platform> platforms = new TreeSet<>(release.getValue());
      platforms.forEach(
          platform ->
              published.add(
                  CoreReleaseIndexes.directory(tool, release.getKey())
                      + new PackageId(tool, release.getKey(), platform).zipName()));
      platforms.addAll(releases.getOrDefault(release.getKey(), List.of()));
      releases.put(release.getKey(), List.copyOf(platforms));
    }
    resources.putAll(CoreReleaseIndexes.of(tool, releases));
  }

  private Compared compare(String path) throws IOException {
    RouteResource resource = requireNonNull(resources.get(path));
    try (VerifiedContent body = resource.open()) {
      long size = body.bytes().size();
      FileRepository.State state =
          resource.isIndex()
              ? indexState(path, body)
              : host.stateOf(urlOf(path), size, body.sha256());
      // A file that no index names may be what a killed push left, and is sent again.
      if (state == FileRepository.State.OTHER && published.contains(path)) {
        throw otherContent(path);
      }
      return new Compared(state, size);
    }
  }

  private FileRepository.State indexState(String path, VerifiedContent body) {
    return host.read(urlOf(path))
        .map(
            reply ->
                Sha256.of(reply.body().toByteArray()).equals(body.sha256())
                    ? FileRepository.State.SAME
                    : FileRepository.State.OTHER)
        .orElse(FileRepository.State.ABSENT);
  }

  private Failure otherContent(String path) {
    return new Failure(
        Urls.show(urlOf(path))
            + " is already published with other content. A version never changes: find out which"
            + " one is right.");
  }

  private static boolean isOfMirror(String path) {
    return path.startsWith("mirror/");
  }

  /** Each stage names only what the stages before it have put in place. */
  private void sendInStages(Stream<String> paths) {
    paths
        .collect(Collectors.groupingBy(this::stageOf, LinkedHashMap::new, Collectors.toList()))
        .values()
        .forEach(stage -> workers.forEach(stage, this::send));
  }

  private String stageOf(String path) {
    return requireNonNull(resources.get(path)).isIndex()
        ? path.split("/", -1).length + " " + Routes.isTopIndex(path)
        : "files";
  }

  private void send(String path) throws IOException {
    RouteResource resource = requireNonNull(resources.get(path));
    try (VerifiedContent body = resource.open()) {
      host.put(urlOf(path), body.bytes(), body.sha256(), resource.contentType());
    }
  }
}
