package dev.tfbundle.site.routes;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.support.UrlPaths;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * What each path answers. A document with links has relative ones as a static file, so that it
 * works under any name, and absolute ones from a server, since Terragrunt's provider cache needs
 * those.
 */
final class RouteTable {
  /** Spells the link to another path of the site. */
  interface Linker {
    String to(String path);
  }

  private final Map<String, RouteResource> files = new TreeMap<>();
  private final Map<String, Function<Linker, RouteResource>> linking = new HashMap<>();

  void put(String path, RouteResource resource) {
    files.put(path, resource);
  }

  /** {@code relative} spells the links of the static file. */
  void putLinking(String path, Linker relative, Function<Linker, RouteResource> document) {
    files.put(path, document.apply(relative));
    linking.put(path, document);
  }

  Map<String, RouteResource> files() {
    return files;
  }

  Optional<RouteResource> find(String path, String base) {
    Function<Linker, RouteResource> document = linking.get(path);
    return document == null
        ? Optional.ofNullable(files.get(path))
        : Optional.of(document.apply(target -> base + "/" + UrlPaths.escape(target)));
  }
}
