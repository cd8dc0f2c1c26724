package dev.tfbundle.site.routes;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The {@code host} blocks that send a client to the site in place of each origin. */
public record CliConfigHostBlocks(SortedMap<Hostname, SortedMap<String, String>> services) {
  /** {@code url} is the site's own, with no final slash. */
  static CliConfigHostBlocks of(BundleSet library, ExternalPrefixes external, String url) {
    Set<Hostname> hosts = new TreeSet<>();
    Map<Hostname, SortedMap<String, String>> others = new HashMap<>();
    for (Manifest manifest : library.manifests().values()) {
      hosts.add(manifest.tool().defaultHost());
      others.putAll(manifest.serving().services());
    }
    for (BundledPackage held : library.packages()) {
      if (held.id().product() instanceof ProviderAddress address) {
        hosts.add(address.host());
      }
    }
    library.modules().stream()
        .filter(module -> module.version() != null)
        .map(ModuleRoutes::hostOf)
        .forEach(hosts::add);
    hosts.removeIf(external::covers);
    SortedMap<Hostname, SortedMap<String, String>> services = new TreeMap<>();
    for (Hostname host : hosts) {
      // A block hides every service that it leaves out.
      SortedMap<String, String> all = new TreeMap<>(others.getOrDefault(host, assumed(host)));
      all.put("providers.v1", url + "/providers/" + host.ascii() + "/");
      all.put("modules.v1", url + "/modules/" + host.ascii() + "/");
      services.put(host, all);
    }
    Set<Hostname> generic = genericHosts(library);
    if (generic.size() == 1 && hosts.containsAll(generic) && !external.covers(Hostname.GENERIC)) {
      services.put(
          Hostname.GENERIC,
          new TreeMap<>(
              Map.of("modules.v1", url + "/modules/" + generic.iterator().next().ascii() + "/")));
    }
    return new CliConfigHostBlocks(services);
  }

  /**
   * An in-house provider may carry the name of an Enterprise host that the build never asked.
   * Enterprise has these at a fixed path.
   */
  private static SortedMap<String, String> assumed(Hostname host) {
    SortedMap<String, String> services = new TreeMap<>();
    if (!host.isPublicRegistry()) {
      Stream.of("state.v2", "tfe.v2", "tfe.v2.1", "tfe.v2.2")
          .forEach(id -> services.put(id, "https://" + host.ascii() + "/api/v2/"));
    }
    return services;
  }

  /** The hosts that {@code localterraform.com} stood for when the root modules were bundled. */
  static Set<Hostname> genericHosts(BundleSet library) {
    Set<Hostname> hosts = new TreeSet<>();
    for (Manifest manifest : library.manifests().values()) {
      manifest.configurations().stream()
          .flatMap(root -> root.downloadedModules().stream())
          .filter(call -> call.source().startsWith(Hostname.GENERIC + "/"))
          .flatMap(
              call ->
                  manifest.modules().all().stream()
                      .filter(
                          module ->
                              module.hash().equals(call.hash())
                                  && Hostname.mayName(
                                      call.source().split("//", 2)[0], module.address())))
          .forEach(module -> hosts.add(ModuleRoutes.hostOf(module)));
    }
    return hosts;
  }

  /** As a CLI config. */
  public String render() {
    StringBuilder text = new StringBuilder();
    for (Map.Entry<Hostname, SortedMap<String, String>> host : services.entrySet()) {
      text.append("\nhost ")
          .append(HclStrings.quote(host.getKey().toString()))
          .append(" {\n  services = {\n");
      host.getValue()
          .forEach(
              (id, url) ->
                  text.append(
                      "    " + HclStrings.quote(id) + " = " + HclStrings.quote(url) + "\n"));
      text.append("  }\n}\n");
    }
    return text.toString();
  }
}
