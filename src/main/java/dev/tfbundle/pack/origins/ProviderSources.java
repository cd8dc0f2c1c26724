package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.services.Services;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.terraform.clientconfig.InstallationMethod;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.KeyRing;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Chooses the source of each product, from the flags and the user's CLI config. */
public final class Sources {
  private final Services services;
  private final SourceOptions options;
  private final SignaturePolicy signatures;
  private final Registry registry;
  private final List<InstallationMethod> methods;
  private final List<PackageSource> pluginDirectories;
  private final Memo<InstallationMethod, PackageSource> byMethod = new Memo<>();
  private final Memo<ProviderAddress, PackageSource> byProvider = new Memo<>();
  private final Memo<ProviderAddress, ProviderAddress> legacyNames = new Memo<>();

  public Sources(Services services, SourceOptions options, Set<Platform> targets) {
    this.services = services;
    this.options = options;
    this.signatures = new SignaturePolicy(services.authenticator(), services.environment());
    this.registry = new Registry(services.http(), services.discovery(), signatures);
    this.methods =
        options.mirrors().isEmpty()
            ? services.clientConfig().installationMethods()
            : options.mirrors();
    this.pluginDirectories =
        options.pluginDirectories().stream()
            .<PackageSource>map(directory -> LocalDirectory.inHouse(directory, targets))
            .toList();
  }

  /** The first plugin directory that has this provider in a version that is wanted. */
  public Optional<PackageSource> inHouse(ProviderAddress address, Predicate<Version> wanted) {
    return pluginDirectories.stream()
        .filter(
            directory ->
                directory.list(address).stream()
                    .flatMap(listing -> listing.releases().stream())
                    .anyMatch(release -> wanted.test(release.version())))
        .findFirst();
  }

  public PackageSource published(ProviderAddress address) {
    return byProvider.get(
        address,
        () -> {
          List<PackageSource> matching =
              methods.stream()
                  .filter(method -> method.covers(address))
                  .map(method -> byMethod.get(method, () -> open(method)))
                  .toList();
          if (matching.isEmpty()) {
            throw new Failure(
                "No method in your CLI config's provider_installation block includes this"
                    + " provider.");
          }
          return new PooledSource(matching);
        });
  }

  /** The full address of a bare name, for Terraform 0.12 and older. Only a registry can say. */
  public ProviderAddress legacyAddress(ProviderAddress bare) {
    if (methods.stream()
        .noneMatch(
            method -> method.kind() == InstallationMethod.Kind.DIRECT && method.covers(bare))) {
      return bare;
    }
    return legacyNames.get(
        bare,
        () ->
            services
                .memory()
                .through(
                    "legacy name " + bare,
                    "Its full address",
                    () -> registry.findLegacy(bare),
                    ProviderAddress::toString,
                    json -> ProviderAddress.parseCanonical(json.string()))
                .orElse(bare));
  }

  private PackageSource open(InstallationMethod method) {
    return switch (method.kind()) {
      case DIRECT -> remembered(registry, "registry");
      case FILESYSTEM_MIRROR ->
          LocalDirectory.mirror(services.environment().resolve(method.location()));
      case NETWORK_MIRROR -> {
        NetworkMirror mirror =
            new NetworkMirror(method.location(), services.http(), services.discovery());
        yield remembered(mirror, mirror.name());
      }
      case OCI_MIRROR ->
          throw new Failure(
              "Your CLI config takes this provider from an oci_mirror, which is not supported. Use"
                  + " -fs-mirror or -net-mirror.");
    };
  }

  public PackageSource core(Tool tool) {
    Optional<String> key =
        Optional.ofNullable(options.coreKey()).map(file -> KeyRing.read(file).armored());
    CoreKeys keys =
        new CoreKeys(tool, key, services.authenticator(), services.http(), services.memory());
    String url = options.coreUrl();
    if (url != null && !Urls.isHttp(url)) {
      Site directory = Site.at(services.environment().resolve(url.replaceFirst("^file://", "")));
      return new ReleaseSite(tool, directory, directory, keys, services.authenticator());
    }
    boolean terraform = tool == Tool.TERRAFORM;
    Site files =
        site(
            url != null
                ? url
                : terraform
                    ? "https://releases.hashicorp.com/"
                    : "https://github.com/opentofu/opentofu/releases/download/");
    Site index = url != null || terraform ? files : site("https://get.opentofu.org/");
    // What one key vouched for must not satisfy an offline run that asks for another.
    return remembered(
        new ReleaseSite(tool, files, index, keys, services.authenticator()),
        files.name() + " " + key.orElse(""));
  }

  private Site site(String url) {
    return Site.at(Urls.parse(url), services.http());
  }

  private PackageSource remembered(PackageSource live, String identity) {
    return new RememberedSource(live, identity, signatures, services.memory());
  }
}
