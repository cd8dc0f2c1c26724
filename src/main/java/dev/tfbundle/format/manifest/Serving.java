package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * What a registry would tell a client: each provider version's plugin protocols, and each private
 * host's services.
 */
public record Serving(
    SortedMap<ProviderAddress, SortedMap<Version, List<String>>> protocols,
    SortedMap<Hostname, SortedMap<String, String>> services) {
  public static Serving none() {
    return new Serving(new TreeMap<>(), new TreeMap<>());
  }

  /** Empty if they are not known. */
  public List<String> protocolsOf(ProviderAddress address, Version version) {
    return protocols.getOrDefault(address, new TreeMap<>()).getOrDefault(version, List.of());
  }

  /** Clients send a host's token to its services, so one may not lead anywhere else. */
  public static boolean staysOn(Hostname host, String url) {
    return url.matches("https://" + Pattern.quote(host.ascii()) + "/[\\w./~%:@+=,-]*");
  }
}
