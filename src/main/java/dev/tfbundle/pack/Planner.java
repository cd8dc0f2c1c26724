package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.pack.cache.OfflineMemory;
import dev.tfbundle.pack.downloads.Fetcher;
import dev.tfbundle.pack.origins.Offer;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.versions.Choice;
import dev.tfbundle.pack.versions.Requirement;
import dev.tfbundle.pack.versions.Resolver;
import dev.tfbundle.pack.versions.Selection;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Product;
import dev.tfbundle.terraform.model.Tool;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Works out a bundle's contents, and reports together everything that stands in the way. */
record Planner(
    Settings settings,
    EarlierBundle pin,
    EarlierBundle since,
    Configurations configurations,
    StockedModules stocked,
    ServingFacts serving,
    Resolver resolver,
    Fetcher fetcher,
    Reporter reporter) {

  Plan plan() {
    Problems problems = new Problems();
    List<Choice> choices = problems.map(settings.coreVersions(), this::chooseCore);
    List<Core> cores = coresOf(choices);
    Core core = cores.get(0);
    Layout layout = settings.layout(core);
    ConfigRequirements config = readConfig(core, problems);

    BiConsumer<Requirement, Failure> onAbsence =
        (requirement, failure) -> configurations.reject(requirement, failure, problems);
    Map<Requirement, List<Choice>> chosen =
        resolver.choose(requirements(cores, config, problems), core, problems, onAbsence);
    Collection<Selection> described = describe(choices, chosen, problems);
    Map<Product, Set<String>> signers = new HashMap<>();
    for (Map.Entry<Requirement, List<Choice>> picked : chosen.entrySet()) {
      signers
          .computeIfAbsent(picked.getValue().get(0).product(), unused -> new TreeSet<>())
          .addAll(config.signersOf(picked.getKey().address()));
    }

    OfferPolicy policy = new OfferPolicy(settings.request().requireSigned(), layout, pin, reporter);
    List<Selection> selections = new ArrayList<>();
    List<PackageFacts> leftOut = new ArrayList<>();
    for (Selection selection : described) {
      Offer offer = selection.offer();
      problems.attempt(
          () -> policy.check(offer, signers.getOrDefault(offer.id().product(), Set.of())));
      Optional<PackageFacts> atTheSite = since.holding(offer.id(), offer.hashes());
      if (atTheSite.isPresent()) {
        leftOut.add(atTheSite.get().withConstraints(selection.constraints()));
      } else if (fetcher.isAtHand(offer)) {
        selections.add(selection);
      } else {
        problems.add(OfflineMemory.missing("The package").about(offer.id()));
      }
    }
    configurations.conclude(problems);
    problems.throwIfAny();
    warnOfOciSources(cores);
    return new Plan(
        core,
        settings.platforms(),
        layout,
        selections,
        leftOut,
        configurations.records(chosen),
        configurations.omitted(),
        modules(),
        serving.of(chosen.values().stream().flatMap(List::stream).toList(), modules()));
  }

  /** Takes out of {@code chosen} whatever only root modules that are left out have asked for. */
  private Collection<Selection> describe(
      List<Choice> cores, Map<Requirement, List<Choice>> chosen, Problems problems) {
    chosen.keySet().removeIf(configurations::isLeftOut);
    List<Choice> choices = new ArrayList<>(cores);
    IdentityHashMap<Choice, Requirement> askers = new IdentityHashMap<>();
    for (Map.Entry<Requirement, List<Choice>> picked : chosen.entrySet()) {
      choices.addAll(picked.getValue());
      picked.getValue().forEach(choice -> askers.put(choice, picked.getKey()));
    }
    Collection<Selection> described =
        resolver
            .describe(
                choices,
                problems,
                (choice, lack) -> configurations.reject(askers.get(choice), lack, problems))
            .values();
    return chosen.keySet().stream().anyMatch(configurations::isLeftOut)
        ? describe(cores, chosen, problems)
        : described;
  }

  /** The newest first; one with no version if none is bundled. */
  private List<Core> coresOf(List<Choice> choices) {
    List<Core> cores =
        choices.stream()
            .map(Choice::version)
            .distinct()
            .sorted(Comparator.reverseOrder())
            .map(version -> new Core(settings.tool(), version))
            .toList();
    if (cores.isEmpty()) {
      return List.of(new Core(settings.tool(), null));
    }
    Core oldest = cores.get(cores.size() - 1);
    if (cores.size() > 1 && oldest.isLegacy()) {
      throw new Failure(
          oldest + " keeps its providers beside itself, so it needs a bundle of its own.");
    }
    return cores;
  }

  private List<DownloadedModule> modules() {
    return Stream.concat(configurations.modules().stream(), stocked.modules().stream()).toList();
  }

  private Choice chooseCore(Constraints wanted) {
    return resolver.chooseCore(settings.tool(), wanted, settings.platforms());
  }

  private List<Requirement> requirements(
      List<Core> cores, ConfigRequirements config, Problems problems) {
    List<Requirement> requirements = new ArrayList<>(config.requirements());
    problems.attempt(() -> configurations.read(cores, problems));
    requirements.addAll(stocked.read(cores.get(0), config, problems));
    requirements.addAll(configurations.requirements(config, problems));
    config.warnOfUnused(requirements, reporter);
    if (requirements.isEmpty() && settings.coreVersions().isEmpty() && modules().isEmpty()) {
      configurations.conclude(problems);
      problems.throwIfAny();
      throw new Failure(
          settings.shownAs()
              + " selects nothing. Give core a version, or list providers or configurations.");
    }
    return requirements;
  }

  private ConfigRequirements readConfig(Core core, Problems problems) {
    try {
      return new ConfigRequirements(settings, core, reporter);
    } catch (Failure failure) {
      // Core's version decides which constraints are valid, so its own failure is the one to tell.
      problems.throwIfAny();
      throw failure;
    }
  }

  private void warnOfOciSources(List<Core> cores) {
    Core unable =
        cores.stream()
            .filter(core -> core.tool() == Tool.TERRAFORM || !core.isAtLeast(1, 10, 0))
            .findFirst()
            .orElse(null);
    if (unable == null) {
      return;
    }
    String kind = unable + " cannot read oci:// sources";
    for (String address :
        new TreeSet<>(modules().stream().map(module -> module.record().address()).toList())) {
      if (address.startsWith("oci://")) {
        reporter.warn(
            kind,
            address,
            kind
                + ", such as "
                + address
                + "; that takes OpenTofu 1.10 or later. Its init works only with the bundle's copy"
                + " in place, and without -upgrade.");
      }
    }
  }
}
