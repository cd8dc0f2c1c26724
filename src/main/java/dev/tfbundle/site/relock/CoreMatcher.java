package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.rootmodule.CoreChoice;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Says, platform by platform, why a bundle has no core for a root module. */
final class CoreMatcher {
  private final BundleInventory inventory;
  private final Map<Platform, List<Core>> cores = new TreeMap<>();

  /** With a {@code named} core, no other counts. */
  CoreMatcher(BundleInventory inventory, @Nullable Core named) {
    this.inventory = inventory;
    for (Platform platform : inventory.manifest.platforms()) {
      cores.put(
          platform,
          inventory.manifest.cores(platform).stream()
              .filter(core -> named == null || core.equals(named))
              .toList());
    }
  }

  /** The core that the root module runs with there, if {@code init} accepts any. */
  Optional<Core> best(ScannedRootModule<?> root, Platform platform) {
    return Optional.of(root.choiceAmong(cores.getOrDefault(platform, List.of())))
        .filter(CoreChoice::fits)
        .map(CoreChoice::core);
  }

  /**
   * Why no core serves the root module on a platform; nothing if one does, or if none is called
   * for.
   */
  List<String> faults(ScannedRootModule<?> scanned, Platform platform) {
    RootModule root = scanned.module();
    Optional<PackageId> best = best(scanned, platform).map(core -> idOf(core, platform));
    if (best.isPresent()) {
      return inventory.has(best.get())
          ? List.of()
          : List.of(root.name() + ": " + BundleInventory.deleted(best.get()));
    }
    List<Core> held = cores.getOrDefault(platform, List.of());
    if (held.isEmpty()) {
      // A bundle of providers alone leaves core to its users.
      return inventory.versions.versionsOf(inventory.manifest.tool()).isEmpty()
              || root.coreDemands().isEmpty()
          ? List.of()
          : List.of(
              root.name()
                  + " requires a version of core, and the bundle has none for "
                  + platform
                  + ".");
    }
    List<String> faults = new ArrayList<>(root.versionWarningsFor(held.get(0)));
    if (held.size() > 1) {
      faults.add(
          root.name()
              + ": none of the bundle's cores for "
              + platform
              + " will do: "
              + MessageText.list(held)
              + ".");
    }
    return faults;
  }

  /** Notes a core for each platform that has none to serve the root module. */
  void recordMissing(ScannedRootModule<?> root, MissingDependencies missingDependencies) {
    Constraints wanted = CoreChoice.wanted(root.pins().pins(), root.module().coreDemands());
    if (!root.choice().unmet().isEmpty()
        && inventory.coresFor(cores.keySet()).stream()
            .noneMatch(core -> wanted.allows(requireNonNull(core.version())))) {
      missingDependencies.addCore(wanted);
    }
    for (Platform platform : cores.keySet()) {
      if (!faults(root, platform).isEmpty()) {
        Optional<Core> known =
            Stream.concat(Stream.of(platform), cores.keySet().stream())
                .flatMap(other -> best(root, other).stream())
                .findFirst();
        missingDependencies.addCore(
            known.map(Core::version).map(Constraints::exactly).orElse(wanted));
      }
    }
  }

  static PackageId idOf(Core core, Platform platform) {
    return new PackageId(core.tool(), requireNonNull(core.version()), platform);
  }
}
