package dev.tfbundle.site.routes;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.model.Hostname;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Sends the external part of a registry that the site answers for to that registry itself.
 *
 * @param pattern matches a path of the site, in any letter case; its group is appended to the
 *     target
 * @param target empty if the registry's own URL is not known
 */
public record ExternalRegistryRedirect(Hostname host, String pattern, String target) {
  private static final Pattern PLAIN_URL = Pattern.compile("https?://[\\w.:/~%+=,-]+");

  static List<ExternalRegistryRedirect> of(
      BundleSet library,
      Set<Hostname> answered,
      ExternalPrefixes external,
      ExternalNetworkSettings network) {
    List<ExternalRegistryRedirect> redirects = new ArrayList<>();
    for (Hostname host : answered) {
      List<String> paths =
          external.pathsOn(host).stream()
              .map(path -> String.join("/", path))
              .filter(path -> path.matches("[\\w/-]+"))
              .toList();
      if (paths.isEmpty()) {
        continue;
      }
      Map<String, String> configured = network.hostBlocks().apply(host);
      for (String kind : List.of("providers", "modules")) {
        // The config may be the one that a site handed out, which would lead back to it.
        Optional<String> target =
            Optional.ofNullable(configured.get(kind + ".v1"))
                .filter(url -> !url.endsWith("/" + kind + "/" + host.ascii() + "/"))
                .or(() -> recorded(library, host, kind))
                .filter(
                    url -> PLAIN_URL.matcher(url).matches() && SecretMasker.scrub(url).equals(url));
        redirects.add(
            new ExternalRegistryRedirect(
                host,
                kind
                    + "/"
                    + host.ascii().replace(".", "[.]")
                    + "/((?:"
                    + String.join("|", paths)
                    + ")/[\\w./+-]+)",
                target.map(url -> url.replaceFirst("/?$", "/")).orElse("")));
      }
    }
    return redirects;
  }

  private static Optional<String> recorded(BundleSet library, Hostname host, String kind) {
    return host.isPublicRegistry()
        ? Optional.of("https://" + host + "/v1/" + kind + "/")
        : library.manifests().values().stream()
            .map(
                manifest ->
                    manifest
                        .serving()
                        .services()
                        .getOrDefault(host, new TreeMap<>())
                        .get(kind + ".v1"))
            .filter(Objects::nonNull)
            .reduce((earlier, later) -> later);
  }

  Optional<RouteResource> answer(String path) {
    Matcher match = Pattern.compile(pattern, Pattern.CASE_INSENSITIVE).matcher(path);
    if (!match.matches()) {
      return Optional.empty();
    }
    return Optional.of(
        new RouteResource(
            RouteResource.TEXT,
            target.isEmpty() ? Map.of() : Map.of("Location", target + match.group(1)),
            false,
            () -> {
              if (target.isEmpty()) {
                throw new Failure(whyUnknown());
              }
              return VerifiedContent.of(new byte[0]);
            }));
  }

  String whyUnknown() {
    return "A part of "
        + host
        + " is external, and no bundle says where its registry is. Give it a host block in this"
        + " machine's CLI config, or make all of it external.";
  }
}
