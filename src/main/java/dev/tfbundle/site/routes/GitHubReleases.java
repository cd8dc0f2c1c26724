package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * A tool's releases as GitHub's API lists them, which is where mise and tofuenv look for versions.
 */
final class GitHubReleases {
  /** A bundle does not know a release's date, and mise refuses a release with none. */
  private static final String NO_DATE = "2000-01-01T00:00:00Z";

  private GitHubReleases() {}

  static String repository(Tool tool) {
    return tool == Tool.TERRAFORM ? "hashicorp/terraform" : "opentofu/opentofu";
  }

  /** By path. {@code files} has each version's file names, the newest version first. */
  static Map<String, RouteResource> of(Tool tool, Map<Version, Set<String>> files) {
    String directory = "releases/" + repository(tool) + "/releases/";
    Map<String, RouteResource> routes = new TreeMap<>();
    List<Object> releases = new ArrayList<>();
    files.forEach(
        (version, names) -> {
          Object release = release(tool, version, names);
          releases.add(release);
          routes.put(directory + "tags/v" + version, RouteResource.jsonIndex(release));
        });
    routes.put(directory + "index.json", RouteResource.jsonIndex(releases));
    return routes;
  }

  private static Object release(Tool tool, Version version, Set<String> names) {
    // Clients put their own base in place of the publisher's. Terraform's files are not on GitHub.
    String base = "https://github.com/" + repository(tool) + "/releases/download/v" + version + "/";
    List<Map<String, Object>> assets =
        tool == Tool.TERRAFORM
            ? List.of()
            : names.stream()
                .map(
                    name ->
                        object(
                            "name", name, "url", base + name, "browser_download_url", base + name))
                .toList();
    return object(
        "name",
        "v" + version,
        "tag_name",
        "v" + version,
        "draft",
        false,
        "prerelease",
        version.isPrerelease(),
        "created_at",
        NO_DATE,
        "assets",
        assets);
  }
}
