package dev.tfbundle.pack.versions;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.origins.CoreSources;
import dev.tfbundle.pack.origins.PackageSource;
import dev.tfbundle.pack.origins.ProviderSourceSelector;
import dev.tfbundle.pack.origins.VersionList;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.UnreachableFailure;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.model.VersionFilter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Picks versions, then has each package described and its signature checked. Downloads none. */
public final class VersionResolver {
  private record Outcome(List<VersionChoice> choices, @Nullable Failure absence) {}

  private final Memo<PackageId, Optional<AvailablePackage>> described = new Memo<>();
  private final ProviderSourceSelector sources;
  private final CoreSources cores;
  private final Function<CoreOrProvider, Set<Version>> pins;
  private final WorkerPool workers;
  private final Reporter reporter;

  public VersionResolver(
      ProviderSourceSelector sources,
      CoreSources cores,
      Function<CoreOrProvider, Set<Version>> pins,
      WorkerPool workers,
      Reporter reporter) {
    this.sources = sources;
    this.cores = cores;
    this.pins = pins;
    this.workers = workers;
    this.reporter = reporter;
  }

  public VersionChoice chooseCore(
      Tool tool, Constraints constraints, SortedSet<Platform> platforms) {
    PackageSource source = cores.of(tool);
    try {
      Version version = coreVersion(source, tool, constraints);
      if (!version.isAtLeast(0, 10, 0)) {
        throw new Failure(
            "Version " + version + " has no separate providers; a bundle needs 0.10.0 or later.");
      }
      return new VersionChoice(source, tool, version, platforms, constraints, List.of());
    } catch (Failure failure) {
      throw failure.about(tool);
    }
  }

  private Version coreVersion(PackageSource source, Tool tool, Constraints constraints) {
    // An exact version needs no index, which a copy of the release site may lack.
    Optional<Version> exact = constraints.exact().filter(constraints::allows);
    if (exact.isPresent()) {
      return exact.get();
    }
    Optional<VersionList> listing = source.list(tool);
    if (listing.isEmpty()) {
      throw new Failure(source.name() + " has no index of versions. Give core's version exactly.");
    }
    VersionPicker picker = new VersionPicker(tool, listing.get(), source.name());
    return picker
        .pick(constraints, 1, pins.apply(tool), new Core(tool, null), reporter)
        .get(0)
        .version();
  }

  /** A requirement that nothing meets is left out, and handed to {@code onAbsence}. */
  public Map<ProviderRequirement, List<VersionChoice>> choose(
      List<ProviderRequirement> requirements,
      Problems problems,
      BiConsumer<ProviderRequirement, Failure> onAbsence) {
    Map<ProviderRequirement, Outcome> outcomes =
        workers.map(requirements, problems, this::chooseOrExplain);
    Map<ProviderRequirement, List<VersionChoice>> chosen = new LinkedHashMap<>();
    for (Map.Entry<ProviderRequirement, Outcome> outcome : outcomes.entrySet()) {
      Failure absence = outcome.getValue().absence;
      if (absence == null) {
        chosen.put(outcome.getKey(), outcome.getValue().choices);
      } else {
        onAbsence.accept(outcome.getKey(), absence);
      }
    }
    return chosen;
  }

  private Outcome chooseOrExplain(ProviderRequirement requirement) {
    try {
      return new Outcome(choose(requirement), null);
    } catch (Failure failure) {
      String[] askedBy = requirement.askedBy().get().split("(?=\n)", 2);
      String details = askedBy.length > 1 ? askedBy[1] : "";
      Failure explained =
          UnreachableFailure.withAdvice(failure, requirement.address().host())
              .reworded(problem -> problem + details)
              .about(requirement.address() + " (" + askedBy[0] + ")");
      if (!failure.involves(NotFoundFailure.class)) {
        throw explained;
      }
      return new Outcome(List.of(), explained);
    }
  }

  private List<VersionChoice> choose(ProviderRequirement requirement) {
    Core core = requirement.core();
    VersionFilter filter = requirement.filter();
    Optional<PackageSource> local = sources.inHouse(requirement.address(), filter, core);
    ProviderAddress address =
        local.isEmpty() && core.isLegacy() && requirement.bareName()
            ? sources.legacyAddress(requirement.address())
            : requirement.address();
    PackageSource source = local.orElseGet(() -> sources.published(address));
    VersionList listing = source.list(address).orElseThrow(() -> noSuchProvider(source));
    listing
        .warnings()
        .forEach(
            warning ->
                reporter.warn(
                    "A registry has a notice, which plan shows",
                    address.toString(),
                    address + ": the registry says: " + warning));
    VersionPicker picker = new VersionPicker(address, listing, source.name());
    Version fixed = requirement.fixed();
    VersionFilter wanted =
        fixed == null
            ? filter
            : Constraints.exactly(picker.release(fixed, "which is locked").version());
    return picker.pick(wanted, requirement.keep(), pins.apply(address), core, reporter).stream()
        .map(
            release ->
                new VersionChoice(
                    source,
                    address,
                    release.version(),
                    requirement.platforms(),
                    filter,
                    release.protocols()))
        .toList();
  }

  /**
   * The packages of all choices, each once. A choice that lacks a platform goes to {@code onLack}.
   */
  public SortedMap<PackageId, SelectedPackage> describe(
      List<VersionChoice> choices, Problems problems, BiConsumer<VersionChoice, Failure> onLack) {
    Map<PackageId, PackageSource> wanted = new TreeMap<>();
    choices.forEach(
        choice -> choice.packages().forEach(id -> wanted.putIfAbsent(id, choice.source())));
    Map<PackageId, Optional<AvailablePackage>> offers =
        workers.map(wanted.keySet(), problems, id -> describe(requireNonNull(wanted.get(id)), id));
    SortedMap<PackageId, SelectedPackage> selections = new TreeMap<>();
    for (VersionChoice choice : choices) {
      Constraints constraints =
          choice.product() instanceof ProviderAddress
                  && choice.filter() instanceof Constraints modern
              ? modern
              : Constraints.ANY;
      List<Platform> missing = new ArrayList<>();
      for (PackageId id : choice.packages()) {
        Optional<AvailablePackage> offer = offers.get(id);
        if (offer != null && offer.isPresent()) {
          SelectedPackage earlier = selections.get(id);
          Constraints pooled =
              earlier == null ? constraints : earlier.constraints().and(constraints);
          selections.put(id, new SelectedPackage(offer.get(), pooled));
        } else if (offer != null) {
          missing.add(id.platform());
        }
      }
      if (!missing.isEmpty()) {
        problems.attempt(() -> onLack.accept(choice, choice.lacks(missing)));
      }
    }
    return selections;
  }

  /**
   * Starts to describe a package that is likely to be chosen. Its result or failure is kept for
   * {@link #describe}.
   */
  public Future<?> prefetch(ProviderAddress address, PackageId id, Core core) {
    return workers.submit(
        () -> {
          try {
            if (sources.inHouse(address, Constraints.ANY, core).isEmpty()) {
              describe(sources.published(address), id);
            }
          } catch (Failure toldIfChosen) {
            // Whoever chooses the package meets the same failure, and knows who asked for it.
          }
        });
  }

  /** The package of a choice for one platform. It uses no worker, so a worker may call it. */
  public SelectedPackage describe(VersionChoice choice) {
    return new SelectedPackage(
        describe(choice.source(), choice.packages().get(0))
            .orElseThrow(() -> choice.lacks(choice.platforms())),
        Constraints.ANY);
  }

  private Optional<AvailablePackage> describe(PackageSource source, PackageId id) {
    try {
      return described.get(id, () -> source.describe(id));
    } catch (Failure failure) {
      throw failure.about(id);
    }
  }

  private static Failure noSuchProvider(PackageSource source) {
    return new NotFoundFailure(
        "There is no such provider in "
            + source.name()
            + ". Check its \"source\". A private registry may hide it until you supply a token, and"
            + " a mirror must hold it under HOST/NAMESPACE/TYPE.");
  }
}
