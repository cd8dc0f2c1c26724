package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.site.verify.PublisherZips;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Adds a bundle's cores and providers to those installed, and refuses other content for an
 * installed version. It reads no file itself.
 */
final class PackageMerge {
  /** A package in its final place, with its record in the directory and in the bundle, if any. */
  record Step(
      ManifestPackage target,
      @Nullable ManifestPackage installed,
      @Nullable ManifestPackage incoming) {}

  /** The publishers' zips of the bundle that is installed. */
  interface Zips {
    boolean canGive(ManifestPackage record);

    /** Where the package's files would lie in another layout. */
    PackageLocation placeAs(Layout layout, ManifestPackage record) throws IOException;
  }

  private record Slot(PackageId id, Layout layout) {}

  private final Layout layout;
  private final Zips zips;
  private final SortedSet<PackageId> withoutZip = new TreeSet<>();
  private final Map<Slot, Step> steps =
      new TreeMap<>(Comparator.comparing(Slot::id).thenComparing(Slot::layout));

  PackageMerge(List<ManifestPackage> installed, Layout layout, Zips zips) {
    this.layout = layout;
    this.zips = zips;
    installed.forEach(
        record ->
            steps.put(
                new Slot(record.id(), record.placement().layout()),
                new Step(record, record, null)));
  }

  private Stream<PackageMetadata> installed(PackageId id) {
    return Stream.of(Layout.values())
        .map(each -> steps.get(new Slot(id, each)))
        .filter(step -> step != null && step.installed != null)
        .map(step -> step.target.facts());
  }

  /** For a package that a delta leaves out. */
  void requireInstalled(PackageMetadata needed) {
    if (installed(needed.id()).noneMatch(facts -> facts.h1().equals(needed.h1()))) {
      throw new Failure(
          "This delta needs "
              + needed.id()
              + ", which is not installed"
              + (installed(needed.id()).findAny().isPresent() ? " with that content" : "")
              + ". Install the bundle that holds it first.");
    }
  }

  /**
   * With {@code listsExecutables}, the record's modes are a manifest's, and were not read from the
   * disk.
   */
  void add(ManifestPackage incoming, boolean listsExecutables) throws IOException {
    PackageId id = incoming.id();
    PackageMetadata facts = incoming.facts();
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
    if (present == null) {
      ManifestPackage placed =
          incoming
              .withPlacement(placeAs(slot.layout, incoming))
              .withoutProof(SignatureFileKind.ZIP);
      steps.put(slot, new Step(withOriginalZip(placed, incoming), null, incoming));
      return;
    }
    // What a manifest or a zip says of modes is better than what an upgrade read from the disk.
    boolean restated =
        (listsExecutables || zips.canGive(incoming))
            && present.target.placement().files().equals(incoming.placement().files());
    ManifestPackage kept =
        restated ? present.target.withPlacement(incoming.placement()) : present.target;
    steps.put(slot, new Step(withOriginalZip(kept, incoming), present.installed, incoming));
  }

  private PackageLocation placeAs(Layout wanted, ManifestPackage incoming) throws IOException {
    if (incoming.placement().layout() == wanted) {
      return incoming.placement();
    }
    if (!zips.canGive(incoming)) {
      throw new Failure(
          incoming.id()
              + " cannot be packed from an extracted folder, which no longer has the publisher's"
              + " compressed bytes. Install from the bundle zip.");
    }
    return zips.placeAs(wanted, incoming);
  }

  /** The publisher's zip stays beside unpacked files, since it is what the signature covers. */
  private ManifestPackage withOriginalZip(ManifestPackage record, ManifestPackage incoming) {
    if (PublisherZips.wholeFile(record).isPresent()) {
      return record;
    }
    if (!zips.canGive(incoming) || !incoming.facts().sha256().equals(record.facts().sha256())) {
      withoutZip.add(record.id());
      return record;
    }
    return record.withProof(
        SignatureFileKind.ZIP,
        BundlePaths.proof(record.id(), SignatureFileKind.ZIP, record.facts().sha256()));
  }

  /** Each platform's newest core goes at the top, and earlier ones move under versions/. */
  List<Step> steps(Set<Platform> platforms) {
    InstalledLocations placements =
        new InstalledLocations(steps.keySet().stream().map(Slot::id), platforms);
    return steps.values().stream()
        .map(step -> new Step(placements.place(step.target), step.installed, step.incoming))
        .toList();
  }

  List<String> warnings() {
    List<String> warnings = new ArrayList<>();
    if (!withoutZip.isEmpty()) {
      warnings.add(
          "The publisher's zip of "
              + MessageText.abridge(withoutZip, 3)
              + " cannot be made from this source. To add it, install the bundle zip that first"
              + " held it.");
    }
    long unpackedOnly =
        steps.keySet().stream()
            .filter(
                slot -> !slot.id.isCore() && !steps.containsKey(new Slot(slot.id, Layout.PACKED)))
            .count();
    if (layout == Layout.PACKED && unpackedOnly > 0) {
      warnings.add(
          "A network mirror will not serve "
              + MessageText.count(unpackedOnly, "earlier package")
              + " here. Install the bundles that hold them again with -layout=packed.");
    }
    return warnings;
  }
}
