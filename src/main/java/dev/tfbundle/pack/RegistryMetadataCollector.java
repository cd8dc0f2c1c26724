package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.RegistryMetadata;
import dev.tfbundle.net.ServiceDiscovery;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.versions.VersionChoice;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import okhttp3.HttpUrl;

/** Gathers what a site must know to answer in place of the registries that were asked. */
record RegistryMetadataCollector(ServiceDiscovery discovery, MetadataCache memory) {

  RegistryMetadata of(List<VersionChoice> choices, List<DownloadedModule> modules) {
    SortedMap<ProviderAddress, SortedMap<Version, List<String>>> protocols = new TreeMap<>();
    SortedMap<Hostname, SortedMap<String, String>> byHost = new TreeMap<>();
    Set<Hostname> hosts = new TreeSet<>();
    for (VersionChoice choice : choices) {
      if (choice.product() instanceof ProviderAddress address) {
        hosts.add(address.host());
        if (!choice.protocols().isEmpty()) {
          protocols
              .computeIfAbsent(address, unused -> new TreeMap<>())
              .put(choice.version(), choice.protocols());
        }
      }
    }
    modules.stream()
        .map(DownloadedModule::record)
        .filter(module -> module.version() != null)
        .map(module -> module.address().split("/", 2)[0])
        .distinct()
        .forEach(host -> hosts.add(Hostname.parse(host)));
    Stream.of(Tool.values()).map(Tool::defaultHost).forEach(hosts::remove);
    for (Hostname host : hosts) {
      servicesOf(host).ifPresent(services -> byHost.put(host, services));
    }
    return new RegistryMetadata(protocols, byHost);
  }

  private Optional<SortedMap<String, String>> servicesOf(Hostname host) {
    String key = "services of " + host;
    SortedMap<String, String> services = new TreeMap<>();
    if (memory.isOffline()) {
      Optional<Json> remembered = memory.cache().recall(key);
      remembered.ifPresent(
          json -> json.members().forEach((id, url) -> services.put(id, url.string())));
      return remembered.map(unused -> services);
    }
    Optional<Map<String, HttpUrl>> known = discovery.known(host);
    if (known.isEmpty()) {
      return Optional.empty();
    }
    for (Map.Entry<String, HttpUrl> service : known.get().entrySet()) {
      // What is shown has any secret masked, and then does not pass for a URL.
      String url = SecretMasker.scrub(Urls.show(service.getValue()));
      if (RegistryMetadata.isOnHost(host, url)) {
        services.put(service.getKey(), url);
      }
    }
    memory.cache().remember(key, services);
    return Optional.of(services);
  }
}
