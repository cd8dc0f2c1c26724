package dev.tfbundle.format.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Package URLs. The specification registers no type for Terraform, so all but the repositories of
 * GitHub and Bitbucket are {@code generic}.
 */
final class SbomPackageUrls {
  private static final Pattern SOURCE =
      Pattern.compile(
          "(?<getter>\\w+::)?(?<url>(?<scheme>[\\w+]+)://(?:[^/@]*@)?(?<host>[^/?]+)/(?<path>[^?]+?))(?://[^?]*)?(?<query>\\?.*)?");
  private static final Pattern REGISTRY_ADDRESS =
      Pattern.compile("([^/]+(?:/[\\w-]+){3})(?://.*)?");
  private static final Map<String, String> HOSTED =
      Map.of("github.com", "github", "bitbucket.org", "bitbucket");

  private SbomPackageUrls() {}

  static String of(PackageMetadata facts) {
    return purl("generic", facts.id().product().toString(), facts.id().version().toString())
        + "?checksum=sha256:"
        + facts.sha256();
  }

  /** Of the whole package that a source names. Null for one that lay on the build host. */
  static @Nullable String ofModule(
      String source, @Nullable String version, @Nullable String commit) {
    Matcher registered = REGISTRY_ADDRESS.matcher(source);
    if (version != null && registered.matches()) {
      return purl("generic", registered.group(1), version);
    }
    Matcher remote = SOURCE.matcher(source);
    if (!remote.matches() || remote.group("scheme").equals("file")) {
      return null;
    }
    String path = remote.group("path").replaceFirst("(\\.git)?/?$", "");
    String name = path.substring(path.lastIndexOf('/') + 1);
    if (name.isEmpty()) {
      return null;
    }
    String url = remote.group("url");
    if (commit == null || !("git::".equals(remote.group("getter")) || url.startsWith("git:"))) {
      return purl("generic", name, "")
          + "?download_url="
          + encode(url + requireNonNullElse(remote.group("query"), ""));
    }
    String type = HOSTED.get(remote.group("host").toLowerCase(Locale.ROOT));
    if (type != null && path.matches("[^/]+/[^/]+")) {
      return purl(type, path.toLowerCase(Locale.ROOT), commit);
    }
    return purl("generic", name, commit)
        + "?vcs_url="
        + encode((url.startsWith("git") ? "" : "git+") + url + "@" + commit);
  }

  private static String purl(String type, String path, String version) {
    return "pkg:"
        + type
        + "/"
        + encode(path).replace("%2F", "/")
        + (version.isEmpty() ? "" : "@" + encode(version));
  }

  private static String encode(String text) {
    return java.net.URLEncoder.encode(text, UTF_8)
        .replace("+", "%20")
        .replace("*", "%2A")
        .replace("%7E", "~")
        .replace("%3A", ":");
  }
}
