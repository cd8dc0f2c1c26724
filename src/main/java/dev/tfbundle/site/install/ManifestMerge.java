package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.BundledModules;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.site.verify.PublisherZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out the manifest that a directory will have after an install, and refuses what cannot be
 * merged.
 */
final class ManifestMerge {
  private final Manifest before;
  private final Manifest bundle;
  private final Layout layout;
  private final PackageMerge packages;
  private final ModuleMerge modules;
  private final SortedSet<Platform> platforms = new TreeSet<>();

  ManifestMerge(
      Optional<Manifest> existing,
      Path directory,
      VerifiedBundle verified,
      @Nullable Layout asked) {
    bundle = verified.manifest();
    before = existing.orElseGet(() -> Manifest.empty(bundle.tool(), bundle.layout()));
    if (before.tool() != bundle.tool()) {
      throw new Failure(
          "The directory is for "
              + before.tool().title()
              + ", and this bundle is for "
              + bundle.tool().title()
              + ". Give each tool its own.");
    }
    if (bundle.layout() == Layout.FLAT && asked == Layout.PACKED) {
      throw new Failure(bundle.core() + " cannot read the packed layout. Leave out -layout.");
    }
    layout = layoutOf(before.layout(), bundle.layout(), asked);
    platforms.addAll(before.platforms());
    platforms.addAll(bundle.platforms());

    packages =
        new PackageMerge(
            InstalledLocations.installed(before, directory),
            layout,
            new BundleZips(new PublisherZips(verified.checked())));
    Problems problems = new Problems();
    problems.forEach(bundle.requires(), packages::requireInstalled);
    BundleFiles files = verified.checked().files();
    InstalledLocations.Modes modes = path -> files.isExecutable(path).orElse(false);
    problems.forEach(
        bundle.packages(),
        record ->
            packages.add(
                InstalledLocations.withExecutables(record, bundle, modes),
                bundle.listsExecutables()));
    modules = new ModuleMerge(before);
    modules.add(bundle, problems);
    problems.throwIfAny();
  }

  /**
   * The flat layout is for Terraform 0.12 and older alone, so it is neither chosen nor passed on.
   */
  static Layout layoutOf(Layout installed, Layout bundled, @Nullable Layout asked) {
    if (bundled == Layout.FLAT || (asked == null && installed == Layout.FLAT)) {
      return bundled;
    }
    return asked != null ? asked : installed;
  }

  List<PackageMerge.Step> steps() {
    return packages.steps(platforms);
  }

  Manifest manifest() {
    Map<String, RootModuleRecord> configurations = new TreeMap<>();
    Stream.concat(before.configurations().stream(), bundle.configurations().stream())
        .forEach(configuration -> configurations.put(configuration.name(), configuration));
    Map<String, OmittedRoot> omitted = new TreeMap<>();
    Stream.concat(before.omitted().stream(), bundle.omitted().stream())
        .forEach(omission -> omitted.put(omission.name(), omission));
    omitted.keySet().removeAll(configurations.keySet());
    Manifest withNoContent =
        new Manifest(
            Manifest.CURRENT_FORMAT,
            bundle.tool(),
            layout,
            platforms,
            List.of(),
            before.requires(),
            List.of(),
            null,
            List.copyOf(omitted.values()),
            BundledModules.EMPTY,
            before.serving().followedBy(bundle.serving()),
            before.code().followedBy(bundle));
    return withNoContent.withContent(
        steps().stream().map(PackageMerge.Step::target).toList(),
        List.copyOf(configurations.values()),
        modules.bundledModules());
  }

  /** What the operator might not expect of this merge. */
  List<String> warnings() {
    List<String> warnings = new ArrayList<>(modules.warnings());
    warnings.addAll(packages.warnings());
    return warnings;
  }

  /** The bundle's root modules that take the place of a different one of the same name. */
  List<RootModuleRecord> replacedRootModules() {
    return bundle.configurations().stream()
        .filter(
            incoming ->
                before
                    .configuration(incoming.name())
                    .filter(old -> !old.equals(incoming))
                    .isPresent())
        .toList();
  }

  /**
   * What is installed already, in its new place, and without the copies that are about to change.
   * It stays true while the bundle's files are written.
   */
  Manifest interim(Manifest merged) {
    List<ManifestPackage> staying = new ArrayList<>();
    for (PackageMerge.Step step : steps()) {
      ManifestPackage installed = step.installed();
      if (installed != null) {
        staying.add(
            InstalledLocations.withoutFrame(installed.withPlacement(step.target().placement())));
      }
    }
    List<RootModuleRecord> configurations = new ArrayList<>();
    for (RootModuleRecord old : before.configurations()) {
      boolean stays = bundle.configuration(old.name()).orElse(old).equals(old);
      configurations.add(old.withModules(old.modules(), stays && old.hasCopies()));
    }
    Set<ModuleId> earlier = ModulePackage.idsOf(before.modules().known());
    return merged.withContent(
        staying,
        configurations,
        merged
            .modules()
            .withStored(
                merged.modules().stored().stream()
                    .filter(module -> earlier.contains(module.id()))
                    .toList()));
  }

  private record BundleZips(PublisherZips originals) implements PackageMerge.Zips {
    @Override
    public boolean canGive(ManifestPackage record) {
      return originals.canGive(record);
    }

    @Override
    public PackageLocation placeAs(Layout layout, ManifestPackage record) throws IOException {
      ContentDigest whole = new ContentDigest(record.facts().size(), 0, record.facts().sha256());
      return originals.with(
          record,
          (zip, known) ->
              BundlePaths.place(
                  record.id(),
                  layout,
                  false,
                  PackageZip.read(zip, new ZipScanResult(whole, known))));
    }
  }
}
