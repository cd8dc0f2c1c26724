package dev.tfbundle.site.relock;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Presence;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Product;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** What a bundle's manifest lists, and which of that someone has since deleted by hand. */
final class Holdings {
  final Manifest manifest;
  final VersionIndex versions;
  final ModuleCatalog catalog;
  private final ModuleCatalog presentCatalog;
  private final Set<PackageId> presentPackages;
  private final Set<ModulePackage> presentModules = new TreeSet<>(ModulePackage.ORDER);

  Holdings(Path bundle) {
    this(bundle, BundleFiles.readManifest(bundle));
  }

  Holdings(Path bundle, Manifest manifest) {
    this.manifest = manifest;
    versions = manifest.byVersion();
    catalog = new ModuleCatalog(manifest);
    Manifest present = Presence.of(bundle, manifest);
    presentCatalog = new ModuleCatalog(present);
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
    return Stream.concat(
            manifest.selected().keySet().stream().filter(id -> !has(id)).map(PackageId::toString),
            catalog.packages().stream().filter(module -> !has(module)).map(ModulePackage::toString))
        .toList();
  }

  /** This machine's platform, or the bundle's own if it is meant for other machines. */
  SortedSet<Platform> judgedPlatforms() {
    Platform here = Platform.ofThisMachine();
    return new TreeSet<>(manifest.platforms().contains(here) ? Set.of(here) : manifest.platforms());
  }

  /** Whether the manifest lists that version for the platform. */
  boolean lists(Product product, Version version, Platform platform) {
    return versions.packagesOf(product, version).stream()
        .anyMatch(facts -> facts.id().platform().equals(platform));
  }

  /** The bundle's platforms on which that version cannot be had. */
  SortedSet<Platform> gapsOf(Product product, Version version) {
    SortedSet<Platform> gaps = new TreeSet<>(manifest.platforms());
    gaps.removeIf(platform -> has(new PackageId(product, version, platform)));
    return gaps;
  }
}
