package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.storage.MissingInstalledFiles;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** What a bundle's manifest lists, and which of that someone has since deleted by hand. */
final class BundleInventory {
  final Manifest manifest;
  final PackagesByVersion versions;
  final BundledModuleLookup catalog;
  private final BundledModuleLookup presentCatalog;
  private final List<String> lost;
  private final Set<PackageId> presentPackages;
  private final Set<ModulePackage> presentModules = new TreeSet<>(ModulePackage.ORDER);

  /** {@code present} is the manifest less what was deleted. */
  BundleInventory(Manifest manifest, Manifest present) {
    lost = MissingInstalledFiles.lost(manifest, present);
    this.manifest = manifest;
    versions = manifest.byVersion();
    catalog = new BundledModuleLookup(manifest);

    presentCatalog = new BundledModuleLookup(present);
    presentPackages = present.selected().keySet();
    presentModules.addAll(presentCatalog.packages());
  }

  static String deleted(Object what) {
    return what
        + " is in the bundle's manifest, but some of its files are missing. Install it again.";
  }

  boolean has(PackageId id) {
    return presentPackages.contains(id);
  }

  boolean has(ModulePackage module) {
    return presentModules.contains(module);
  }

  Optional<String> copyOf(ModulePackage module) {
    return presentCatalog.copyOf(module);
  }

  /** The packages and modules whose files are missing. */
  List<String> lost() {
    return lost;
  }

  /** This machine's platform, or the bundle's own if it is meant for other machines. */
  SortedSet<Platform> judgedPlatforms() {
    Platform here = Platform.ofThisMachine();
    return new TreeSet<>(manifest.platforms().contains(here) ? Set.of(here) : manifest.platforms());
  }

  /**
   * The cores for these platforms, the newest first. With none, code is read as any other of the
   * bundle's.
   */
  List<Core> coresFor(Set<Platform> platforms) {
    List<Core> cores =
        platforms.stream()
            .flatMap(platform -> manifest.cores(platform).stream())
            .distinct()
            .sorted(Comparator.comparing((Core core) -> requireNonNull(core.version())).reversed())
            .toList();
    return cores.isEmpty() && !platforms.equals(manifest.platforms())
        ? coresFor(manifest.platforms())
        : cores;
  }

  /** The versions that meet the constraints and that the core can run, the newest first. */
  List<Version> candidates(ProviderAddress address, Constraints constraints, Core core) {
    return versions.versionsOf(address).descendingSet().stream()
        .filter(
            version ->
                constraints.allows(version)
                    && core.speaks(manifest.serving().protocolsOf(address, version)))
        .toList();
  }

  /** Whether the manifest lists that version for the platform. */
  boolean lists(CoreOrProvider product, Version version, Platform platform) {
    return versions.packagesOf(product, version).stream()
        .anyMatch(facts -> facts.id().platform().equals(platform));
  }

  /** The bundle's platforms on which that version cannot be had. */
  SortedSet<Platform> gapsOf(CoreOrProvider product, Version version) {
    SortedSet<Platform> platformWarnings = new TreeSet<>(manifest.platforms());
    platformWarnings.removeIf(platform -> has(new PackageId(product, version, platform)));
    return platformWarnings;
  }
}
