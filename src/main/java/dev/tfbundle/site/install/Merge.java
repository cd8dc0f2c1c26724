package dev.tfbundle.site.install;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.format.manifest.CodeSettings;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleShelf;
import dev.tfbundle.format.manifest.Omission;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.format.manifest.Serving;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.site.verify.OriginalZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScan;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out what a directory will hold after an install, and refuses what cannot be merged. */
final class Merge {
  /** A package in its final place, with its record in the directory and in the bundle, if any. */
  record Step(
      PackageRecord target, @Nullable PackageRecord installed, @Nullable PackageRecord incoming) {}

  private record Slot(PackageId id, Layout layout) {}

  private final Manifest before;
  private final Manifest bundle;
  private final Layout layout;
  private final ModuleMerge modules;
  private final SortedSet<PackageId> withoutZip = new TreeSet<>();
  private final SortedSet<Platform> platforms = new TreeSet<>();
  private final Map<Slot, Step> steps =
      new TreeMap<>(Comparator.comparing(Slot::id).thenComparing(Slot::layout));

  Merge(
      Optional<Manifest> existing,
      Path directory,
      VerifiedBundle verified,
      @Nullable Layout asked) {
    bundle = verified.manifest();
    before =
        existing.orElseGet(
            () ->
                new Manifest(
                    Manifest.CURRENT_FORMAT,
                    bundle.tool(),
                    bundle.layout(),
                    new TreeSet<>(),
                    List.of(),
                    List.of(),
                    List.of(),
                    null,
                    List.of(),
                    ModuleShelf.EMPTY,
                    Serving.none(),
                    CodeSettings.NONE));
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
    if (bundle.layout() == Layout.FLAT || (asked == null && before.layout() == Layout.FLAT)) {
      layout = bundle.layout();
    } else {
      layout = asked != null ? asked : before.layout();
    }
    platforms.addAll(before.platforms());
    platforms.addAll(bundle.platforms());
    Placements.installed(before, directory)
        .forEach(
            record ->
                steps.put(
                    new Slot(record.id(), record.placement().layout()),
                    new Step(record, record, null)));
    Problems problems = new Problems();
    bundle.requires().forEach(facts -> problems.attempt(() -> requireInstalled(facts)));
    OriginalZips originals = new OriginalZips(verified.checked());
    BundleFiles files = verified.checked().files();
    Placements.Modes modes = path -> files.isExecutable(path).orElse(false);
    problems.forEach(
        bundle.packages(),
        record -> add(Placements.withExecutables(record, bundle, modes), originals));
    modules = new ModuleMerge(before);
    modules.add(bundle, problems);
    problems.throwIfAny();
  }

  private Stream<PackageFacts> installed(PackageId id) {
    return Stream.of(Layout.values())
        .map(each -> steps.get(new Slot(id, each)))
        .filter(step -> step != null && step.installed != null)
        .map(step -> step.target.facts());
  }

  private void requireInstalled(PackageFacts needed) {
    if (installed(needed.id()).noneMatch(facts -> facts.h1().equals(needed.h1()))) {
      throw new Failure(
          "This delta needs "
              + needed.id()
              + ", which is not installed"
              + (installed(needed.id()).findAny().isPresent() ? " with that content" : "")
              + ". Install the bundle that holds it first.");
    }
  }

  private void add(PackageRecord incoming, OriginalZips originals) throws IOException {
    PackageId id = incoming.id();
    PackageFacts facts = incoming.facts();
    Slot slot = new Slot(id, BundlePaths.layoutOf(id, layout));
    BundlePaths.requireFindable(id, layout);
    Step present = steps.get(slot);
    // Unpacked, only the files matter; but one version cannot be two different zips.
    boolean zipMatters = present == null || slot.layout == Layout.PACKED;
    if (installed(id)
        .anyMatch(
            other ->
                !other.h1().equals(facts.h1())
                    || (zipMatters && !other.sha256().equals(facts.sha256())))) {
      throw new Failure(
          id
              + " is already installed with different content. A version never changes: find out"
              + " which one is right, or install into a new directory.");
    }
    if (present != null) {
      Placement known = present.target.placement();
      // What a manifest or a zip says of modes is better than what an upgrade read from the disk.
      boolean restated =
          (bundle.format() > 1 || originals.canGive(incoming))
              && known.files().equals(incoming.placement().files());
      PackageRecord kept =
          new PackageRecord(
              present.target.facts(),
              restated ? incoming.placement() : known,
              present.target.proofs());
      steps.put(
          slot, new Step(withOriginalZip(kept, incoming, originals), present.installed, incoming));
      return;
    }
    Placement placement = incoming.placement();
    if (placement.layout() != slot.layout) {
      if (!originals.canGive(incoming)) {
        throw new Failure(
            id
                + " cannot be packed from an extracted folder, which no longer has the publisher's"
                + " compressed bytes. Install from the bundle zip.");
      }
      placement =
          originals.with(
              incoming,
              (zip, known) ->
                  BundlePaths.place(
                      id,
                      slot.layout,
                      false,
                      PackageZip.read(
                          zip, new ZipScan(new Digest(facts.size(), 0, facts.sha256()), known))));
    }
    SortedMap<Proof, String> proofs = new TreeMap<>(incoming.proofs());
    proofs.remove(Proof.ZIP);
    steps.put(
        slot,
        new Step(
            withOriginalZip(new PackageRecord(facts, placement, proofs), incoming, originals),
            null,
            incoming));
  }

  /** Each platform's newest core takes the usual place, and earlier ones move under versions/. */
  List<Step> steps() {
    Placements placements = new Placements(steps.keySet().stream().map(Slot::id), platforms);
    return steps.values().stream()
        .map(step -> new Step(placements.place(step.target), step.installed, step.incoming))
        .toList();
  }

  Manifest manifest() {
    List<PackageRecord> packages = steps().stream().map(Step::target).toList();
    Set<PackageId> held = packages.stream().map(PackageRecord::id).collect(Collectors.toSet());
    Map<String, ConfigurationRecord> configurations = new TreeMap<>();
    Stream.concat(before.configurations().stream(), bundle.configurations().stream())
        .forEach(configuration -> configurations.put(configuration.name(), configuration));
    Map<String, Omission> omitted = new TreeMap<>();
    Stream.concat(before.omitted().stream(), bundle.omitted().stream())
        .forEach(omission -> omitted.put(omission.name(), omission));
    omitted.keySet().removeAll(configurations.keySet());
    return new Manifest(
        Manifest.CURRENT_FORMAT,
        bundle.tool(),
        layout,
        platforms,
        packages,
        before.requires().stream().filter(facts -> !held.contains(facts.id())).toList(),
        List.copyOf(configurations.values()),
        null,
        List.copyOf(omitted.values()),
        modules.shelf(),
        serving(),
        before.code().followedBy(bundle));
  }

  /** What the operator might not expect of this merge. */
  List<String> remarks() {
    List<String> remarks = new ArrayList<>(modules.remarks());
    if (!withoutZip.isEmpty()) {
      remarks.add(
          "The publisher's zip of "
              + Words.abridge(withoutZip, 3)
              + " cannot be made from this source. To add it, install the bundle zip that first"
              + " held it.");
    }
    bundle.configurations().stream()
        .filter(
            incoming ->
                before
                    .configuration(incoming.name())
                    .filter(old -> !old.equals(incoming))
                    .isPresent())
        .forEach(incoming -> remarks.add(incoming.pathOf("") + " was replaced by this bundle's."));
    long unpackedOnly =
        steps.keySet().stream()
            .filter(
                slot -> !slot.id.isCore() && !steps.containsKey(new Slot(slot.id, Layout.PACKED)))
            .count();
    if (layout == Layout.PACKED && unpackedOnly > 0) {
      remarks.add(
          "A network mirror will not serve "
              + Words.count(unpackedOnly, "earlier package")
              + " here. Install the bundles that hold them again with -layout=packed.");
    }
    return remarks;
  }

  /** The publisher's zip stays beside unpacked files, since it is what the signature covers. */
  private PackageRecord withOriginalZip(
      PackageRecord record, PackageRecord incoming, OriginalZips originals) {
    if (OriginalZips.wholeFile(record).isPresent()) {
      return record;
    }
    if (!originals.canGive(incoming)
        || !incoming.facts().sha256().equals(record.facts().sha256())) {
      withoutZip.add(record.id());
      return record;
    }
    SortedMap<Proof, String> proofs = new TreeMap<>(record.proofs());
    proofs.put(Proof.ZIP, BundlePaths.proof(record.id(), Proof.ZIP, record.facts().sha256()));
    return new PackageRecord(record.facts(), record.placement(), proofs);
  }

  private Serving serving() {
    Serving merged = Serving.none();
    for (Serving each : List.of(before.serving(), bundle.serving())) {
      for (Map.Entry<ProviderAddress, SortedMap<Version, List<String>>> provider :
          each.protocols().entrySet()) {
        merged
            .protocols()
            .computeIfAbsent(provider.getKey(), unused -> new TreeMap<>())
            .putAll(provider.getValue());
      }
      merged.services().putAll(each.services());
    }
    return merged;
  }

  /**
   * What is installed already, in its new place, and without the copies that are about to change.
   * It stays true while the bundle's files are written.
   */
  Manifest interim(Manifest merged) {
    List<PackageRecord> packages = new ArrayList<>();
    for (Step step : steps()) {
      if (step.installed != null) {
        packages.add(
            Placements.withoutFrame(
                new PackageRecord(
                    step.target.facts(), step.target.placement(), step.installed.proofs())));
      }
    }
    List<ConfigurationRecord> configurations = new ArrayList<>();
    for (ConfigurationRecord old : before.configurations()) {
      boolean stays = bundle.configuration(old.name()).orElse(old).equals(old);
      configurations.add(old.withModules(old.modules(), stays && old.hasCopies()));
    }
    Set<ModulePackage> earlier = new TreeSet<>(ModulePackage.ORDER);
    earlier.addAll(new ModuleCatalog(before).packages());
    ModuleShelf shelf =
        new ModuleShelf(
            merged.modules().stored().stream().filter(earlier::contains).toList(),
            merged.modules().required());
    return State.holding(merged, packages, configurations, shelf);
  }
}
