package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.RegistryMetadata;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.pack.downloads.PackageFetcher;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.pack.versions.ProviderRequirement;
import dev.tfbundle.pack.versions.SelectedPackage;
import dev.tfbundle.pack.versions.VersionChoice;
import dev.tfbundle.pack.versions.VersionResolver;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/** Works out a bundle's contents, and reports together everything that stands in the way. */
record Planner(
    BuildSettings settings,
    EarlierBundle pin,
    EarlierBundle since,
    RootModuleLoader configurations,
    RootModuleRequirements roots,
    ConfigListedModules listedModules,
    RegistryMetadataCollector serving,
    VersionResolver resolver,
    PackageFetcher fetcher,
    Reporter reporter) {

  BundlePlan plan() {
    Problems problems = new Problems();
    configurations.find(problems);
    List<VersionChoice> choices =
        new CoreSelection(settings, resolver, reporter).choose(configurations, problems);
    List<Core> cores =
        coresOf(settings.tool(), choices.stream().map(VersionChoice::version).toList());
    Core core = cores.get(0);
    Layout layout = settings.layout(core);
    ConfigProviderRequirements config = readConfig(core, problems);
    PackagePolicy policy =
        new PackagePolicy(settings.request().requireSigned(), layout, pin, reporter);

    Map<ProviderRequirement, List<VersionChoice>> chosen =
        chooseProviders(choices, cores, config, problems);
    roots
        .onlyLocked(config)
        .forEach(requirement -> chooseIfPossible(requirement, policy, config, chosen));
    Collection<SelectedPackage> described = describe(choices, chosen, problems);

    Map<CoreOrProvider, Set<String>> signers = new HashMap<>();
    for (Map.Entry<ProviderRequirement, List<VersionChoice>> picked : chosen.entrySet()) {
      signers
          .computeIfAbsent(picked.getValue().get(0).product(), unused -> new TreeSet<>())
          .addAll(config.signersOf(picked.getKey().address()));
    }
    List<SelectedPackage> selections = new ArrayList<>();
    List<PackageMetadata> leftOut = new ArrayList<>();
    for (SelectedPackage selection : described) {
      AvailablePackage offer = selection.offer();
      problems.attempt(
          () -> policy.check(offer, signers.getOrDefault(offer.id().product(), Set.of())));
      Optional<PackageMetadata> alreadyInstalled = since.holding(offer.id(), offer.hashes());
      if (alreadyInstalled.isPresent()) {
        leftOut.add(alreadyInstalled.get().withConstraints(selection.constraints()));
      } else if (fetcher.isAvailable(offer)) {
        selections.add(selection);
      } else {
        problems.add(MetadataCache.missing("The package").about(offer.id()));
      }
    }
    configurations.conclude(problems);
    problems.throwIfAny();
    PlanWarnings warnings = new PlanWarnings(reporter);
    warnings.ofOciSources(cores, modules());
    RegistryMetadata served =
        serving.of(chosen.values().stream().flatMap(List::stream).toList(), modules());
    warnings.ofPartlyExternalHosts(served, settings.code().external());
    return new BundlePlan(
        core,
        settings.platforms(),
        layout,
        selections,
        leftOut,
        roots.records(chosen),
        configurations.omitted(),
        modules(),
        served,
        settings.code(),
        configurations.scan().folders(),
        roots.extraVersions(chosen));
  }

  /** Takes out of {@code chosen} whatever only root modules that are left out have asked for. */
  private Collection<SelectedPackage> describe(
      List<VersionChoice> cores,
      Map<ProviderRequirement, List<VersionChoice>> chosen,
      Problems problems) {
    chosen.keySet().removeIf(roots::isLeftOut);
    List<VersionChoice> choices = new ArrayList<>(cores);
    IdentityHashMap<VersionChoice, ProviderRequirement> askers = new IdentityHashMap<>();
    for (Map.Entry<ProviderRequirement, List<VersionChoice>> picked : chosen.entrySet()) {
      choices.addAll(picked.getValue());
      picked.getValue().forEach(choice -> askers.put(choice, picked.getKey()));
    }
    Collection<SelectedPackage> described =
        resolver
            .describe(
                choices,
                problems,
                (choice, lack) -> roots.reject(askers.get(choice), lack, problems))
            .values();
    return chosen.keySet().stream().anyMatch(roots::isLeftOut)
        ? describe(cores, chosen, problems)
        : described;
  }

  /** The newest first; one with no version if none is bundled. */
  static List<Core> coresOf(Tool tool, List<Version> versions) {
    List<Core> cores =
        versions.stream()
            .distinct()
            .sorted(Comparator.reverseOrder())
            .map(version -> new Core(tool, version))
            .toList();
    if (cores.isEmpty()) {
      return List.of(new Core(tool, null));
    }
    Core oldest = cores.get(cores.size() - 1);
    if (cores.size() > 1 && oldest.isLegacy()) {
      throw new Failure(
          oldest + " keeps its providers beside itself, so it needs a bundle of its own.");
    }
    return cores;
  }

  private List<DownloadedModule> modules() {
    return Stream.concat(configurations.modules().stream(), listedModules.modules().stream())
        .toList();
  }

  /** Modules come first, since they say which providers are needed. */
  private Map<ProviderRequirement, List<VersionChoice>> chooseProviders(
      List<VersionChoice> coreChoices,
      List<Core> cores,
      ConfigProviderRequirements config,
      Problems problems) {
    List<Core> bundled = coreChoices.isEmpty() ? List.of() : cores;
    List<ProviderRequirement> all = new ArrayList<>(config.requirements());
    all.addAll(listedModules.read(cores.get(0), config, problems));
    Map<ProviderRequirement, List<VersionChoice>> chosen = new LinkedHashMap<>();
    int done = 0;
    do {
      List<Future<?>> lookUps = startLockedLookUps(cores.get(0), config);
      problems.attempt(
          () -> all.addAll(roots.of(configurations.readMore(bundled, problems), config, problems)));
      // Waited for, so that their warnings do not depend on timing.
      lookUps.forEach(WorkerPool::await);
      chosen.putAll(
          resolver.choose(
              all.subList(done, all.size()),
              problems,
              (requirement, failure) -> roots.reject(requirement, failure, problems)));
      done = all.size();
      // A missing platform shows only here, and can leave a root module out too.
      describe(coreChoices, chosen, problems);
    } while (configurations.hasUnread());

    config.warnOfUnused(all, reporter);
    if (all.isEmpty()
        && coreChoices.isEmpty()
        && modules().isEmpty()
        && configurations.bundled().values().stream()
            .allMatch(each -> each.root().external().names().isEmpty())) {
      configurations.conclude(problems);
      problems.throwIfAny();
      throw new Failure(
          settings.shownAs()
              + " selects nothing. Give Terraform or OpenTofu a version, or list providers or"
              + " configurations.");
    }
    return chosen;
  }

  /**
   * Registries are asked while modules arrive. No download starts, since a module may yet fail the
   * build.
   */
  private List<Future<?>> startLockedLookUps(Core core, ConfigProviderRequirements config) {
    List<Future<?>> lookUps = new ArrayList<>();
    for (Map.Entry<ProviderAddress, Version> locked : configurations.lockedByUnread()) {
      for (Platform platform : config.platformsFor(locked.getKey())) {
        lookUps.add(
            resolver.prefetch(
                locked.getKey(),
                new PackageId(locked.getKey(), locked.getValue(), platform),
                core));
      }
    }
    return lookUps;
  }

  private void chooseIfPossible(
      ProviderRequirement requirement,
      PackagePolicy policy,
      ConfigProviderRequirements config,
      Map<ProviderRequirement, List<VersionChoice>> chosen) {
    Problems faults = new Problems();
    List<VersionChoice> choices =
        resolver
            .choose(List.of(requirement), faults, (unused, absence) -> faults.add(absence))
            .getOrDefault(requirement, List.of());
    for (SelectedPackage selection :
        resolver.describe(choices, faults, (unused, lack) -> faults.add(lack)).values()) {
      AvailablePackage offer = selection.offer();
      faults.attempt(() -> policy.check(offer, config.signersOf(requirement.address())));
      if (since.holding(offer.id(), offer.hashes()).isEmpty() && !fetcher.isAvailable(offer)) {
        faults.add(MetadataCache.missing("The package").about(offer.id()));
      }
    }
    if (faults.messages().isEmpty()) {
      chosen.put(requirement, choices);
      return;
    }
    String owner = roots.ownerOf(requirement);
    reporter.warn(
        "A provider that only a lock file names is not bundled",
        owner,
        "Only the lock file of "
            + owner
            + " names "
            + requirement.address()
            + ", and it is not bundled. If the state still has its resources, init will fail.\n"
            + faults.messages().get(0));
  }

  private ConfigProviderRequirements readConfig(Core core, Problems problems) {
    try {
      return new ConfigProviderRequirements(settings, core, reporter);
    } catch (Failure failure) {
      // Core's version decides which constraints are valid, so its own failure is the one to tell.
      problems.throwIfAny();
      throw failure;
    }
  }
}
