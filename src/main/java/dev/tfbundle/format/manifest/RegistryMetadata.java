package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * What a registry would tell a client: each provider version's plugin protocols, and each private
 * host's services.
 */
public record RegistryMetadata(
    SortedMap<ProviderAddress, SortedMap<Version, List<String>>> protocols,
    SortedMap<Hostname, SortedMap<String, String>> services) {
  public static final RegistryMetadata NONE =
      new RegistryMetadata(new TreeMap<>(), new TreeMap<>());

  public RegistryMetadata {
    protocols = deepCopy(protocols);
    services = deepCopy(services);
  }

  private static <K, J, V> SortedMap<K, SortedMap<J, V>> deepCopy(
      SortedMap<K, SortedMap<J, V>> map) {
    SortedMap<K, SortedMap<J, V>> copy = new TreeMap<>(map);
    copy.replaceAll((key, inner) -> UnmodifiableCopies.of(inner));
    return UnmodifiableCopies.of(copy);
  }

  /** What both say, where the later one wins. */
  public RegistryMetadata followedBy(RegistryMetadata later) {
    SortedMap<ProviderAddress, SortedMap<Version, List<String>>> both = new TreeMap<>();
    Stream.of(this, later)
        .forEach(
            each ->
                each.protocols.forEach(
                    (address, versions) ->
                        both.computeIfAbsent(address, unused -> new TreeMap<>()).putAll(versions)));
    SortedMap<Hostname, SortedMap<String, String>> hosts = new TreeMap<>(services);
    hosts.putAll(later.services);
    return new RegistryMetadata(both, hosts);
  }

  /** Without the protocols of versions that are no longer held. */
  public RegistryMetadata limitedTo(PackagesByVersion held) {
    SortedMap<ProviderAddress, SortedMap<Version, List<String>>> kept = new TreeMap<>();
    protocols.forEach(
        (address, versions) ->
            versions.forEach(
                (version, list) -> {
                  if (held.versionsOf(address).contains(version)) {
                    kept.computeIfAbsent(address, unused -> new TreeMap<>()).put(version, list);
                  }
                }));
    return new RegistryMetadata(kept, services);
  }

  /** Empty if they are not known. */
  public List<String> protocolsOf(ProviderAddress address, Version version) {
    return protocols.getOrDefault(address, new TreeMap<>()).getOrDefault(version, List.of());
  }

  /** Clients send a host's token to its services, so one may not lead anywhere else. */
  public static boolean isOnHost(Hostname host, String url) {
    return url.matches("https://" + Pattern.quote(host.ascii()) + "/[\\w./~%:@+=,-]*");
  }
}
