package dev.tfbundle.pack.versions;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.pack.origins.Listing;
import dev.tfbundle.pack.origins.Offer;
import dev.tfbundle.pack.origins.PackageSource;
import dev.tfbundle.pack.origins.Sources;
import dev.tfbundle.pack.services.Services;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Product;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.model.VersionFilter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.function.Function;

/** Picks versions, then has each package described and its signature checked. Downloads none. */
public final class Resolver {
  private final Sources sources;
  private final Services services;
  private final Function<Product, Set<Version>> pins;

  public Resolver(Sources sources, Services services, Function<Product, Set<Version>> pins) {
    this.sources = sources;
    this.services = services;
    this.pins = pins;
  }

  public Choice chooseCore(Tool tool, Constraints constraints, SortedSet<Platform> platforms) {
    PackageSource source = sources.core(tool);
    try {
      // An exact version needs no index, which a copy of the release site may lack.
      Version version =
          constraints
              .exact()
              .filter(constraints::allows)
              .orElseGet(
                  () -> {
                    Listing listing =
                        source
                            .list(tool)
                            .orElseThrow(
                                () ->
                                    new Failure(
                                        source.name()
                                            + " has no index of versions. Give core's version"
                                            + " exactly."));
                    return new VersionPicker(tool, listing, source.name())
                        .pick(
                            constraints,
                            1,
                            pins.apply(tool),
                            new Core(tool, null),
                            services.reporter())
                        .get(0)
                        .version();
                  });
      if (!version.isAtLeast(0, 10, 0)) {
        throw new Failure(
            "Version " + version + " has no separate providers; a bundle needs 0.10.0 or later.");
      }
      return new Choice(source, tool, version, platforms, constraints);
    } catch (Failure failure) {
      throw failure.about(tool);
    }
  }

  public Map<Requirement, List<Choice>> choose(
      List<Requirement> requirements, Core core, Problems problems) {
    return services
        .workers()
        .map(
            requirements,
            problems,
            requirement -> {
              try {
                return choose(requirement, core);
              } catch (Failure failure) {
                String[] askedBy = requirement.askedBy().get().split("(?=\n)", 2);
                String details = askedBy.length > 1 ? askedBy[1] : "";
                throw failure
                    .reworded(problem -> problem + details)
                    .about(requirement.address() + " (" + askedBy[0] + ")");
              }
            });
  }

  private List<Choice> choose(Requirement requirement, Core core) {
    VersionFilter filter = requirement.filter();
    // The old tool let a registry serve the constraints that no local file met.
    Optional<PackageSource> local =
        sources.inHouse(
            requirement.address(), version -> !core.isLegacy() || filter.allows(version));
    ProviderAddress address =
        local.isEmpty() && core.isLegacy() && requirement.bareName()
            ? sources.legacyAddress(requirement.address())
            : requirement.address();
    PackageSource source = local.orElseGet(() -> sources.published(address));
    Listing listing =
        source
            .list(address)
            .orElseThrow(
                () ->
                    new Failure(
                        "There is no such provider in "
                            + source.name()
                            + ". Check its \"source\". A private registry may hide it until you"
                            + " supply a token, and a mirror must hold it under"
                            + " HOST/NAMESPACE/TYPE."));
    listing
        .warnings()
        .forEach(warning -> services.reporter().warn(address + ": the registry says: " + warning));
    VersionPicker picker = new VersionPicker(address, listing, source.name());
    Version fixed = requirement.fixed();
    VersionFilter wanted =
        fixed == null
            ? filter
            : Constraints.exactly(picker.release(fixed, "which is locked").version());
    return picker
        .pick(wanted, requirement.keep(), pins.apply(address), core, services.reporter())
        .stream()
        .map(
            release ->
                new Choice(source, address, release.version(), requirement.platforms(), filter))
        .toList();
  }

  /** The packages of all choices, each once. */
  public SortedMap<PackageId, Selection> describe(List<Choice> choices, Problems problems) {
    Map<PackageId, PackageSource> wanted = new TreeMap<>();
    choices.forEach(
        choice -> choice.packages().forEach(id -> wanted.putIfAbsent(id, choice.source())));
    Map<PackageId, Optional<Offer>> offers =
        services
            .workers()
            .map(
                wanted.keySet(),
                problems,
                id -> {
                  try {
                    return requireNonNull(wanted.get(id)).describe(id);
                  } catch (Failure failure) {
                    throw failure.about(id);
                  }
                });
    SortedMap<PackageId, Selection> selections = new TreeMap<>();
    for (Choice choice : choices) {
      Constraints constraints =
          choice.product() instanceof ProviderAddress
                  && choice.filter() instanceof Constraints modern
              ? modern
              : Constraints.ANY;
      List<Platform> missing = new ArrayList<>();
      for (PackageId id : choice.packages()) {
        Optional.ofNullable(offers.get(id))
            .ifPresent(
                described ->
                    described.ifPresentOrElse(
                        offer ->
                            selections.merge(
                                id,
                                new Selection(offer, constraints),
                                (first, second) ->
                                    new Selection(offer, first.constraints().and(constraints))),
                        () -> missing.add(id.platform())));
      }
      if (!missing.isEmpty()) {
        problems.attempt(() -> problems.add(choice.lacks(missing)));
      }
    }
    return selections;
  }
}
