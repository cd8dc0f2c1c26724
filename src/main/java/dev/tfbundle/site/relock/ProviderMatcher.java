package dev.tfbundle.site.relock;

import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Chooses a root module's providers from a bundle, and notes those that it lacks. */
final class ProviderMatcher {
  private static final String UPGRADE = "Pass -upgrade to choose again from the bundle.";

  private final OfflineBundle bundle;
  private final BundleInventory inventory;
  private final MissingDependencies missingDependencies;

  ProviderMatcher(OfflineBundle bundle, MissingDependencies missingDependencies) {
    this.bundle = bundle;
    this.inventory = bundle.inventory;
    this.missingDependencies = missingDependencies;
  }

  /** The entries of those providers that fit; the others are added to {@code problems}. */
  LockFile lock(
      LockedProviders existing, ScannedRootModule<OfflineModuleLocator> root, Problems problems) {
    OfflineModuleLocator modules = root.locator();
    SortedMap<ProviderAddress, LockEntry> entries = new TreeMap<>();
    for (Map.Entry<ProviderAddress, List<ProviderNeed>> needed : existing.needs().entrySet()) {
      ProviderAddress address = needed.getKey();
      // A missing source may well give another address to a name that the unit only mentions.
      boolean guessed =
          modules.lacksOwnCode()
              && address.namespace().equals("hashicorp")
              && ProviderNeed.pool(needed.getValue()).equals(Constraints.ANY);
      if (!guessed) {
        problems
            .resultOf(
                () ->
                    entry(
                        address,
                        choose(address, needed.getValue(), existing, root.core()),
                        existing))
            .ifPresent(entry -> entries.put(address, entry));
      }
    }
    // Remote state may need these.
    existing.onlyLocked().forEach(this::noteGaps);
    if (!modules.unread().isEmpty()) {
      // Any of these may be for the code that could not be read.
      existing
          .lock()
          .providers()
          .forEach(
              (address, entry) -> {
                if (!existing.external().containsKey(address)) {
                  noteGaps(address, entry.version());
                }
              });
    }
    return new LockFile(entries);
  }

  /**
   * Offline there is only the bundle to ask, so one platform that matches vouches for its others.
   */
  private LockEntry entry(ProviderAddress address, Version version, LockedProviders existing) {
    List<PackageMetadata> packages = inventory.versions.packagesOf(address, version);
    if (existing.packagesNotInLockFile(address, packages).size() == packages.size()) {
      throw new Failure(
          "The bundle's "
              + address
              + " "
              + version
              + " matches no hash in "
              + existing.shownAs()
              + ": it has changed, or that file was made for other platforms only. "
              + UPGRADE);
    }
    return existing.entryFor(address, packages);
  }

  private Version choose(
      ProviderAddress address, List<ProviderNeed> needs, LockedProviders existing, Core core) {
    Set<Version> versions = inventory.versions.versionsOf(address);
    String available = " The bundle has: " + MessageText.list(versions) + ".";
    Constraints pooled = ProviderNeed.pool(needs);
    Optional<Version> chosen =
        existing
            .versionOf(address, UPGRADE)
            .or(
                () ->
                    inventory.candidates(address, pooled, core).stream().max(preference(address)));
    if (chosen.isEmpty()) {
      missingDependencies.addProvider(address, pooled, inventory.manifest.platforms());
      if (versions.stream().anyMatch(pooled::allows)) {
        available += " " + core + " cannot run those that match.";
      }
      throw new Failure(
          (address + " " + pooled).strip()
              + ", which "
              + needs.get(0).at()
              + " needs, is missing."
              + available
              + ProviderNeed.describe(needs));
    }
    noteGaps(address, chosen.get());
    if (!versions.contains(chosen.get())) {
      throw new Failure(
          address
              + " "
              + chosen.get()
              + ", which "
              + existing.shownAs()
              + " locks, is missing."
              + available
              + (versions.isEmpty() ? "" : " " + UPGRADE));
    }
    if (!core.speaks(inventory.manifest.serving().protocolsOf(address, chosen.get()))) {
      throw new Failure(
          core
              + " cannot run "
              + address
              + " "
              + chosen.get()
              + ", which "
              + existing.shownAs()
              + " locks. "
              + UPGRADE);
    }
    return chosen.get();
  }

  private void noteGaps(ProviderAddress address, Version version) {
    missingDependencies.addProvider(
        address, Constraints.exactly(version), inventory.gapsOf(address, version));
  }

  /** The newest comes last, but one that this machine can run beats any that it cannot. */
  private Comparator<Version> preference(ProviderAddress address) {
    Platform here = Platform.ofThisMachine();
    return Comparator.<Version, Boolean>comparing(
            version -> inventory.lists(address, version, here))
        .thenComparing(Comparator.naturalOrder());
  }

  /** A sentence for each locked package that one of the bundle's platforms is without. */
  List<String> platformWarnings(LockFile lock) {
    List<String> platformWarnings = new ArrayList<>();
    for (Map.Entry<ProviderAddress, LockEntry> locked : lock.providers().entrySet()) {
      Version version = locked.getValue().version();
      List<Platform> never = new ArrayList<>();
      for (Platform platform : inventory.gapsOf(locked.getKey(), version)) {
        if (inventory.lists(locked.getKey(), version, platform)) {
          platformWarnings.add(
              BundleInventory.deleted(new PackageId(locked.getKey(), version, platform)));
        } else {
          never.add(platform);
        }
      }
      if (!never.isEmpty()) {
        platformWarnings.add(
            locked.getKey()
                + " "
                + version
                + " is not bundled for "
                + MessageText.list(never)
                + ", so init will fail there.");
      }
    }
    return platformWarnings;
  }

  /** Those of the judged platforms that have every locked provider. */
  Set<Platform> platformsWithAll(LockFile lock) {
    Set<Platform> platforms = inventory.judgedPlatforms();
    lock.providers()
        .forEach(
            (address, entry) -> platforms.removeAll(inventory.gapsOf(address, entry.version())));
    return platforms;
  }

  /**
   * Adds a problem for each package that {@code init} would refuse with the lock file as it stands.
   * Returns whether some pass only as their publishers' zips, which {@code activate.sh} does not
   * use.
   */
  boolean checkHashes(LockedProviders existing, Problems problems) {
    boolean onlyAsZips = false;
    for (ProviderAddress address : existing.needs().keySet()) {
      LockEntry entry = existing.lock().entryFor(address).orElse(null);
      if (entry == null) {
        continue;
      }
      for (PackageMetadata facts : inventory.versions.packagesOf(address, entry.version())) {
        if (initAccepts(entry.hashes(), facts)) {
          continue;
        }
        if (entry.hashes().contains(facts.sha256().zh())
            && bundle.rebuildsPublishersZip(facts.id())) {
          onlyAsZips = true;
        } else {
          problems.add(
              existing.shownAs()
                  + " lacks the hash that init needs for "
                  + facts.id()
                  + ". Run \"bundle lock\" without -check.");
        }
      }
    }
    return onlyAsZips;
  }

  private boolean initAccepts(Set<String> locked, PackageMetadata facts) {
    // An installed directory may hold packages of both layouts.
    Layout layout =
        inventory.manifest.packages().stream()
            .filter(record -> record.id().equals(facts.id()))
            .map(record -> record.placement().layout())
            .findFirst()
            .orElse(inventory.manifest.layout());
    if (layout == Layout.PACKED) {
      return locked.isEmpty()
          || locked.contains(facts.sha256().zh())
          || locked.contains(facts.zipH1());
    }
    return locked.contains(facts.h1()) || locked.stream().noneMatch(hash -> hash.startsWith("h1:"));
  }
}
