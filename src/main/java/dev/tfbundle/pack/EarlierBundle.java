package dev.tfbundle.pack;

import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.remotemodules.ModulePin;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The bundle that {@code -pin} or {@code -since} names; an empty one if the flag is not given. */
final class EarlierBundle {
  private final Optional<Manifest> manifest;
  private final Map<PackageId, PackageMetadata> packages;
  private final PackagesByVersion versions;

  private final Optional<BundledModuleLookup> modules;

  EarlierBundle(Optional<Manifest> manifest) {
    this.manifest = manifest;
    modules = manifest.map(BundledModuleLookup::new);
    packages = manifest.<Map<PackageId, PackageMetadata>>map(Manifest::selected).orElse(Map.of());
    versions = new PackagesByVersion(packages.values());
  }

  Set<Version> versionsOf(CoreOrProvider product) {
    return versions.versionsOf(product);
  }

  List<RootModuleRecord> configurations() {
    return manifest.map(Manifest::configurations).orElse(List.of());
  }

  /** The packages that meet a call, the best first. */
  List<ModulePin> modulesFor(ModuleCall call) {
    List<ModulePin> pins = new ArrayList<>();
    modules.ifPresent(
        catalog -> catalog.meeting(call).forEach(module -> pins.add(0, ModulePin.of(module))));
    return pins;
  }

  /** Whether it has every file of this package under {@code modules/}, or relies on having it. */
  boolean holds(ModulePackage module) {
    return manifest.isPresent()
        && manifest.get().modules().all().stream()
            .anyMatch(
                held -> held.id().equals(module.id()) && held.files().containsAll(module.files()));
  }

  boolean isFormat1() {
    return manifest.isPresent() && manifest.get().format() == 1;
  }

  Optional<PackageMetadata> factsOf(PackageId id) {
    return Optional.ofNullable(packages.get(id));
  }

  /** A hash that is not known yet is checked when it is. */
  void requireUnchanged(AvailablePackage offer, Optional<Sha256> sha256) {
    PackageMetadata pinned = packages.get(offer.id());
    if (pinned == null) {
      return;
    }
    if (sha256.isPresent() && !sha256.get().equals(pinned.sha256())) {
      throw changed(offer, "SHA-256", pinned.sha256(), sha256.get());
    }
    String signer =
        Optional.ofNullable(offer.provenance().signer()).map(Signer::fingerprint).orElse("");
    if (!signer.equals(pinned.fingerprint())) {
      throw changed(offer, "signer", orNobody(pinned.fingerprint()), orNobody(signer));
    }
  }

  private static Failure changed(AvailablePackage offer, String what, Object before, Object now) {
    return new Failure(
        offer.id()
            + " has changed since the pinned bundle: its "
            + what
            + " was "
            + before
            + " and is now "
            + now
            + ". Find out why before you build without -pin.");
  }

  private static String orNobody(String fingerprint) {
    return fingerprint.isEmpty() ? "nobody" : fingerprint;
  }

  /** The earlier facts, if one of these hashes shows it to be the same package. */
  Optional<PackageMetadata> holding(PackageId id, List<String> hashes) {
    return factsOf(id).filter(facts -> !Collections.disjoint(hashes, facts.ownHashes()));
  }
}
