package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.ServiceDiscovery;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.terraform.clientconfig.OciRepositoryTemplate;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.Optional;

/** Opens the provider sources that are on the network, each with a memory for offline runs. */
public final class RemoteOrigins {
  private final Http http;
  private final ServiceDiscovery discovery;
  private final SignaturePolicy signatures;
  private final MetadataCache memory;
  private final ProviderRegistryClient registry;
  private final OciClient oci;

  public RemoteOrigins(
      Http http,
      OciClient oci,
      ServiceDiscovery discovery,
      SignaturePolicy signatures,
      MetadataCache memory) {
    this.http = http;
    this.oci = oci;
    this.discovery = discovery;
    this.signatures = signatures;
    this.memory = memory;
    this.registry = new ProviderRegistryClient(http, discovery, signatures);
  }

  PackageSource registry() {
    return new CachingPackageSource(registry, "registry", signatures, memory);
  }

  PackageSource networkMirror(String url) {
    NetworkMirrorClient mirror = new NetworkMirrorClient(url, http, discovery);
    return new CachingPackageSource(mirror, mirror.name(), signatures, memory);
  }

  PackageSource ociMirror(OciRepositoryTemplate template) {
    OciMirrorClient mirror = new OciMirrorClient(template, oci);
    return new CachingPackageSource(mirror, mirror.name(), signatures, memory);
  }

  Optional<ProviderAddress> legacyAddress(ProviderAddress bare) {
    String key = "legacy id " + bare;
    // Release 0.1.0 may have recorded another publisher's address, so only its "none" still holds.
    if (memory.isOffline()
        && memory.cache().recall(key).isEmpty()
        && memory
            .cache()
            .recall("legacy name " + bare)
            .filter(old -> !old.get("answer").isPresent())
            .isPresent()) {
      return Optional.empty();
    }
    return memory.through(
        key,
        "Its full address",
        () -> registry.findLegacy(bare),
        ProviderAddress::toString,
        json -> ProviderAddress.parseCanonical(json.string()));
  }
}
