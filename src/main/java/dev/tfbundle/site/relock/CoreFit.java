package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.CoreDemand;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds the core that a root module would run with, platform by platform. */
final class CoreFit {
  private final Holdings holdings;
  private final Map<Platform, List<Core>> cores = new TreeMap<>();

  CoreFit(Holdings holdings) {
    this.holdings = holdings;
    holdings
        .manifest
        .platforms()
        .forEach(platform -> cores.put(platform, holdings.manifest.cores(platform)));
  }

  /** The newest that meets every demand, or else the newest whose {@code init} goes on anyway. */
  Optional<Core> best(RootModule root, Platform platform) {
    List<Core> allowed =
        cores.getOrDefault(platform, List.of()).stream().filter(root::allows).toList();
    return allowed.stream()
        .filter(core -> root.objectionsTo(core).isEmpty())
        .findFirst()
        .or(() -> allowed.stream().findFirst());
  }

  /** The core for this machine, or the newest for the machines that the bundle is meant for. */
  Optional<Core> chosen(RootModule root) {
    return holdings.judgedPlatforms().stream()
        .flatMap(platform -> best(root, platform).stream())
        .max(Comparator.comparing(core -> requireNonNull(core.version())));
  }

  /**
   * Why no core serves the root module on a platform; nothing if one does, or if none is called
   * for.
   */
  List<String> faults(RootModule root, Platform platform) {
    Optional<PackageId> best = best(root, platform).map(core -> idOf(core, platform));
    if (best.isPresent()) {
      return holdings.has(best.get())
          ? List.of()
          : List.of(root.name() + ": " + Holdings.deleted(best.get()));
    }
    List<Core> held = cores.getOrDefault(platform, List.of());
    if (held.isEmpty()) {
      // A bundle of providers alone leaves core to its users.
      return holdings.versions.versionsOf(holdings.manifest.tool()).isEmpty()
              || root.coreDemands().isEmpty()
          ? List.of()
          : List.of(
              root.name()
                  + " requires a version of core, and the bundle has none for "
                  + platform
                  + ".");
    }
    List<String> faults = new ArrayList<>(root.objectionsTo(held.get(0)));
    if (held.size() > 1) {
      faults.add(
          root.name()
              + ": none of the bundle's cores for "
              + platform
              + " will do: "
              + Words.list(held)
              + ".");
    }
    return faults;
  }

  /** Notes a core for each platform that has none to serve the root module. */
  void noteLacks(RootModule root, Shortfall shortfall) {
    for (Platform platform : cores.keySet()) {
      if (!faults(root, platform).isEmpty()) {
        Optional<Core> known =
            Stream.concat(Stream.of(platform), cores.keySet().stream())
                .flatMap(other -> best(root, other).stream())
                .findFirst();
        shortfall.addCore(
            known
                .map(Core::version)
                .map(Constraints::exactly)
                .orElseGet(() -> pool(root.coreDemands())));
      }
    }
  }

  static PackageId idOf(Core core, Platform platform) {
    return new PackageId(core.tool(), requireNonNull(core.version()), platform);
  }

  /**
   * The demands in a config's stricter spelling. A {@code language} block binds in place of the
   * others.
   */
  private static Constraints pool(List<CoreDemand> demands) {
    boolean language = demands.stream().anyMatch(CoreDemand::inLanguageBlock);
    Constraints pooled = language ? Constraints.parse(">= 1.12.0") : Constraints.ANY;
    for (CoreDemand demand : demands) {
      if (demand.inLanguageBlock() == language) {
        pooled = pooled.and(demand.constraint().parse(CoreFit::strictly));
      }
    }
    return pooled;
  }

  private static Constraints strictly(String loose) {
    // With one number, a loose "~>" sets no upper bound.
    return Constraints.parse(
        loose
            .replaceAll("\\s", "")
            .replaceAll("(^|[,=<>])v", "$1")
            .replaceAll("~>([0-9]+)(?=,|$)", ">=$1"));
  }
}
