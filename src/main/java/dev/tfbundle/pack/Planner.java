package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.pack.cache.OfflineMemory;
import dev.tfbundle.pack.downloads.Fetcher;
import dev.tfbundle.pack.origins.Sources;
import dev.tfbundle.pack.services.Services;
import dev.tfbundle.pack.versions.Choice;
import dev.tfbundle.pack.versions.Requirement;
import dev.tfbundle.pack.versions.Resolver;
import dev.tfbundle.pack.versions.Selection;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Product;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Works out a bundle's contents, and reports together everything that stands in the way. */
final class Planner {
  private final Settings settings;
  private final Services services;
  private final EarlierBundle pin;
  private final EarlierBundle since;
  private final Configurations configurations;
  private final Resolver resolver;
  private final Problems problems = new Problems();

  Planner(
      Settings settings,
      Services services,
      EarlierBundle pin,
      EarlierBundle since,
      Configurations configurations) {
    this.configurations = configurations;
    this.settings = settings;
    this.services = services;
    this.pin = pin;
    this.since = since;
    this.resolver =
        new Resolver(
            new Sources(
                services,
                settings.sources(services.environment(), services.reporter()),
                settings.platforms()),
            services,
            pin::versionsOf);
  }

  Plan plan() {
    List<Choice> choices = new ArrayList<>();
    settings
        .coreVersion()
        .ifPresent(
            wanted ->
                problems.attempt(
                    () ->
                        choices.add(
                            resolver.chooseCore(settings.tool(), wanted, settings.platforms()))));
    Core core = new Core(settings.tool(), choices.isEmpty() ? null : choices.get(0).version());
    Layout layout = settings.layout(core);
    ConfigRequirements config = readConfig(core);
    List<Requirement> requirements = new ArrayList<>(config.requirements());
    problems.attempt(() -> configurations.read(core, problems));
    requirements.addAll(configurations.requirements(config, problems));
    config.warnOfUnused(requirements, services.reporter());
    if (requirements.isEmpty()
        && settings.coreVersion().isEmpty()
        && !configurations.haveModules()) {
      problems.throwIfAny();
      throw new Failure(
          services.environment().display(settings.request().input())
              + " selects nothing. Give core a version, or list providers or configurations.");
    }
    Map<Requirement, List<Choice>> chosen = resolver.choose(requirements, core, problems);
    Map<Product, Set<String>> signers = new HashMap<>();
    chosen.forEach(
        (requirement, picked) -> {
          choices.addAll(picked);
          signers
              .computeIfAbsent(picked.get(0).product(), unused -> new TreeSet<>())
              .addAll(config.signersOf(requirement.address()));
        });
    OfferPolicy policy =
        new OfferPolicy(settings.request().requireSigned(), layout, pin, services.reporter());
    List<Selection> selections = new ArrayList<>();
    List<PackageFacts> leftOut = new ArrayList<>();
    resolver
        .describe(choices, problems)
        .forEach(
            (id, selection) -> {
              problems.attempt(
                  () ->
                      policy.check(
                          selection.offer(), signers.getOrDefault(id.product(), Set.of())));
              since
                  .holding(id, selection.offer().hashes())
                  .ifPresentOrElse(
                      facts -> leftOut.add(facts.withConstraints(selection.constraints())),
                      () -> selections.add(selection));
            });
    Fetcher fetcher = new Fetcher(services);
    selections.stream()
        .map(Selection::offer)
        .filter(offer -> !fetcher.isAtHand(offer))
        .forEach(offer -> problems.add(OfflineMemory.missing("The package").about(offer.id())));
    problems.throwIfAny();
    return new Plan(
        core, settings.platforms(), layout, selections, leftOut, configurations.records(chosen));
  }

  private ConfigRequirements readConfig(Core core) {
    try {
      return new ConfigRequirements(settings, core, services.reporter());
    } catch (Failure failure) {
      // Core's version decides which constraints are valid, so its own failure is the one to tell.
      problems.throwIfAny();
      throw failure;
    }
  }
}
