package dev.tfbundle.pack.origins;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.clientconfig.InstallationMethod;
import dev.tfbundle.terraform.clientconfig.OciRepositoryTemplate;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.VersionFilter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Chooses the source of each provider, from the flags and the user's CLI config. */
public final class ProviderSourceSelector {
  private final RemoteOrigins remote;
  private final Environment environment;
  private final List<InstallationMethod> methods;
  private final SourceOptions options;
  private final Set<Platform> targets;
  private final Reporter reporter;
  private final Memo<Boolean, List<PackageSource>> pluginDirectories = new Memo<>();
  private final Memo<InstallationMethod, PackageSource> byMethod = new Memo<>();
  private final Memo<ProviderAddress, PackageSource> byProvider = new Memo<>();
  private final Memo<ProviderAddress, ProviderAddress> legacyNames = new Memo<>();

  /** The mirrors in {@code options} take the place of the {@code configured} methods. */
  public ProviderSourceSelector(
      SourceOptions options,
      List<InstallationMethod> configured,
      Set<Platform> targets,
      RemoteOrigins remote,
      Environment environment,
      Reporter reporter) {
    this.remote = remote;
    this.environment = environment;
    this.methods = options.mirrors().isEmpty() ? configured : options.mirrors();
    this.options = options;
    this.targets = targets;
    this.reporter = reporter;
  }

  /** The first plugin directory that has this provider. */
  public Optional<PackageSource> inHouse(ProviderAddress address, VersionFilter filter, Core core) {
    boolean legacy = core.isLegacy();
    for (PackageSource directory :
        pluginDirectories.get(legacy, () -> openPluginDirectories(legacy))) {
      List<VersionList.Release> releases =
          directory.list(address).map(VersionList::releases).orElse(List.of());
      // The old tool let a registry serve the constraints that no local file met.
      if (releases.stream().anyMatch(release -> !legacy || filter.allows(release.version()))) {
        warnIfItHidesARegistry(address, directory);
        return Optional.of(directory);
      }
    }
    return Optional.empty();
  }

  private List<PackageSource> openPluginDirectories(boolean legacy) {
    return options.pluginDirectories().stream()
        .<PackageSource>map(directory -> LocalProviderDirectory.inHouse(directory, legacy, targets))
        .toList();
  }

  // Unzipping an earlier bundle leaves just such a directory behind.
  private void warnIfItHidesARegistry(ProviderAddress address, PackageSource directory) {
    if (!options.pluginDirectoriesNamed() && address.isPublic()) {
      reporter.warn(
          address
              + " is taken from "
              + environment.display(Path.of(directory.name()))
              + ", unsigned, and its registry is not asked for newer versions. If you mean that,"
              + " name the directory with -plugin-dir; if not, move it away.");
    }
  }

  public PackageSource published(ProviderAddress address) {
    return byProvider.get(address, () -> pool(address));
  }

  private PackageSource pool(ProviderAddress address) {
    List<PackageSource> matching = new ArrayList<>();
    for (InstallationMethod method : methods) {
      if (method.covers(address)) {
        matching.add(byMethod.get(method, () -> open(method)));
      }
    }
    if (matching.isEmpty()) {
      throw new Failure(
          "No method in your CLI config's provider_installation block includes this provider.");
    }
    return new CompositePackageSource(matching);
  }

  /** The full address of a bare name, for Terraform 0.12 and older. Only a registry can say. */
  public ProviderAddress legacyAddress(ProviderAddress bare) {
    boolean direct =
        methods.stream()
            .anyMatch(
                method -> method.kind() == InstallationMethod.Kind.DIRECT && method.covers(bare));
    return direct ? legacyNames.get(bare, () -> remote.legacyAddress(bare).orElse(bare)) : bare;
  }

  private PackageSource open(InstallationMethod method) {
    return switch (method.kind()) {
      case DIRECT -> remote.registry();
      case FILESYSTEM_MIRROR ->
          LocalProviderDirectory.mirror(environment.resolve(method.location()));
      case NETWORK_MIRROR -> remote.networkMirror(method.location());
      case OCI_MIRROR -> remote.ociMirror(OciRepositoryTemplate.of(method));
    };
  }
}
