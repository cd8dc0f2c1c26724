package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** The lists of a tool's releases. They follow from the versions and platforms alone. */
public final class CoreReleaseIndexes {
  private static final String TERRAFORM = "releases/terraform/";
  private static final String OPENTOFU = "releases/opentofu/opentofu/releases/";

  private CoreReleaseIndexes() {}

  public static String directory(Tool tool, Version version) {
    return (tool == Tool.TERRAFORM ? TERRAFORM : OPENTOFU + "download/v") + version + "/";
  }

  static String sumsName(Tool tool, Version version) {
    return tool + "_" + version + "_SHA256SUMS";
  }

  static List<String> signatureEndings(Tool tool) {
    return tool == Tool.TERRAFORM ? List.of(".sig", ".72D7468F.sig") : List.of(".gpgsig");
  }

  /** The index that says all that the others do. */
  public static String fullIndex(Tool tool) {
    return tool == Tool.TERRAFORM ? TERRAFORM + "index.json" : OPENTOFU + "download/api.json";
  }

  /** Reads a {@link #fullIndex}, the newest version first. */
  public static SortedMap<Version, List<Platform>> read(Tool tool, Json index) {
    SortedMap<Version, List<Platform>> releases = new TreeMap<>(Comparator.reverseOrder());
    boolean terraform = tool == Tool.TERRAFORM;
    for (Json release :
        terraform ? index.get("versions").members().values() : index.get("versions").list()) {
      List<String> names =
          terraform
              ? release.get("builds").list(build -> build.get("filename").string())
              : release.get("files").list(Json::string);
      List<Platform> platforms =
          names.stream()
              .flatMap(name -> PackageId.ofZipName(tool, name).stream())
              .map(PackageId::platform)
              .toList();
      releases.put(Version.parse(release.get(terraform ? "version" : "id").string()), platforms);
    }
    return releases;
  }

  /** By path. {@code releases} has the newest first. */
  public static Map<String, RouteResource> of(
      Tool tool, SortedMap<Version, List<Platform>> releases) {
    Map<String, RouteResource> indexes = new TreeMap<>();
    Map<String, Object> described = new LinkedHashMap<>();
    Map<String, String> links = new LinkedHashMap<>();
    Map<Version, Set<String>> fileNames = new LinkedHashMap<>();
    for (Map.Entry<Version, List<Platform>> release : releases.entrySet()) {
      Version version = release.getKey();
      List<PackageId> builds =
          release.getValue().stream()
              .map(platform -> new PackageId(tool, version, platform))
              .toList();
      Map<String, String> files = new LinkedHashMap<>();
      builds.forEach(build -> files.put(build.zipName(), build.zipName()));
      files.put(sumsName(tool, version), sumsName(tool, version));
      fileNames.put(version, files.keySet());
      indexes.put(directory(tool, version) + "index.html", listing(files));
      if (tool == Tool.TERRAFORM) {
        described.put(version.toString(), terraformRelease(version, builds));
        indexes.put(
            directory(tool, version) + "index.json",
            RouteResource.jsonIndex(terraformRelease(version, builds)));
        links.put(version + "/", "terraform_" + version);
      } else {
        described.put(version.toString(), object("id", version, "files", files.keySet()));
        links.put("v" + version + "/", "v" + version);
      }
    }
    if (tool == Tool.TERRAFORM) {
      indexes.put(
          fullIndex(tool), RouteResource.jsonIndex(object("name", tool, "versions", described)));
      indexes.put(TERRAFORM + "index.html", listing(links));
    } else {
      indexes.put(fullIndex(tool), RouteResource.jsonIndex(object("versions", described.values())));
      indexes.put(OPENTOFU + "download/index.html", listing(links));
    }
    indexes.putAll(GitHubReleases.of(tool, fileNames));
    return indexes;
  }

  private static Object terraformRelease(Version version, List<PackageId> builds) {
    String sums = sumsName(Tool.TERRAFORM, version);
    List<Object> listed = new ArrayList<>();
    for (PackageId build : builds) {
      // Clients put their own base in place of the publisher's.
      String url = "https://releases.hashicorp.com/terraform/" + version + "/" + build.zipName();
      listed.add(
          object(
              "name",
              "terraform",
              "version",
              version,
              "os",
              build.platform().os(),
              "arch",
              build.platform().arch(),
              "filename",
              build.zipName(),
              "url",
              url));
    }
    List<String> signatures =
        signatureEndings(Tool.TERRAFORM).stream().map(ending -> sums + ending).toList();
    return object(
        "name",
        "terraform",
        "version",
        version,
        "shasums",
        sums,
        "shasums_signature",
        signatures.get(0),
        "shasums_signatures",
        signatures,
        "builds",
        listed);
  }

  // Versions and platforms hold no character that HTML would act on.
  private static RouteResource listing(Map<String, String> links) {
    StringBuilder page = new StringBuilder("<!DOCTYPE html>\n<title>Releases</title>\n<ul>\n");
    links.forEach(
        (target, text) -> page.append("<li><a href=\"" + target + "\">" + text + "</a></li>\n"));
    byte[] content = (page + "</ul>\n").getBytes(UTF_8);
    return RouteResource.index(RouteResource.HTML, () -> VerifiedContent.of(content));
  }
}
