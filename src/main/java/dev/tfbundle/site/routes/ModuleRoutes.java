package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.UrlPaths;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Hostname;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The module registry protocol for each origin host. */
record ModuleRoutes(RouteTable routes, BundleSet library) {
  void add() {
    Map<String, Set<Object>> versions = new TreeMap<>();
    Map<String, String> spellings = new HashMap<>();
    for (ModulePackage module : library.modules()) {
      String version = module.version();
      // A version whose content has since been replaced has no ref left.
      if (version == null || module.refs().isEmpty()) {
        continue;
      }
      // Two spellings of one module share a list of versions.
      String address =
          spellings.computeIfAbsent(
              BundledModuleLookup.folded(module.address()), unused -> module.address());
      String base =
          ZipEntryNames.requireNormal(
              "modules/" + hostOf(module).ascii() + address.substring(address.indexOf('/')));
      String release = ZipEntryNames.requireNormal(base + "/" + version);
      String subdirectory =
          module.subdirectory().isEmpty() ? "" : "//" + UrlPaths.escape(module.subdirectory());
      routes.put(
          release + "/module.zip",
          RouteResource.file(RouteResource.ZIP, () -> library.zipOf(module)));
      routes.putLinking(
          release + "/download",
          zip -> "./module.zip",
          links -> download(links.to(release + "/module.zip") + subdirectory));
      versions
          .computeIfAbsent(base, unused -> new LinkedHashSet<>())
          .add(object("version", version));
    }
    versions.forEach(
        (base, list) ->
            routes.put(
                base + "/versions",
                RouteResource.jsonIndex(object("modules", List.of(object("versions", list))))));
  }

  /** Terraform reads only the header, and OpenTofu only the body. */
  private static RouteResource download(String location) {
    return new RouteResource(
        RouteResource.JSON,
        Map.of("X-Terraform-Get", location),
        true,
        () -> VerifiedContent.of(JsonWriter.pretty(object("location", location))));
  }

  static Hostname hostOf(ModulePackage registered) {
    if (!registered.address().matches("[^/]+(/[\\w-]+){3}")) {
      throw new Failure(
          MessageText.quote(registered.address())
              + " has a version, and is not a registry address.");
    }
    return Hostname.parse(registered.address().split("/", 2)[0]);
  }
}
