package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.pack.RootModuleLoader.Configuration;
import dev.tfbundle.pack.versions.ProviderRequirement;
import dev.tfbundle.pack.versions.VersionChoice;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What root modules ask of the registries, and which root module asked for what. */
final class RootModuleRequirements {
  private static final int MOST_FLAGS = 10;

  private final BuildSettings settings;
  private final RootModuleLoader configurations;
  private final Environment environment;
  private final Map<ProviderRequirement, String> owners = new LinkedHashMap<>();

  RootModuleRequirements(
      BuildSettings settings, RootModuleLoader configurations, Environment environment) {
    this.settings = settings;
    this.configurations = configurations;
    this.environment = environment;
  }

  /** Within a root module constraints intersect; each root module gets a requirement of its own. */
  List<ProviderRequirement> of(
      List<Configuration> read, ConfigProviderRequirements config, Problems problems) {
    List<ProviderRequirement> requirements = new ArrayList<>();
    for (Configuration configuration : read) {
      for (ProviderAddress address : configuration.root().providers().keySet()) {
        try {
          requirements.add(
              owned(
                  configuration,
                  requirement(configuration, address, config.platformsFor(address))));
        } catch (Failure failure) {
          configurations.reject(configuration.root().name(), failure, problems);
        }
      }
    }
    return requirements.stream().filter(requirement -> !isLeftOut(requirement)).toList();
  }

  private ProviderRequirement requirement(
      Configuration configuration, ProviderAddress address, SortedSet<Platform> platforms) {
    String name = configuration.root().name();
    List<ProviderNeed> needs = requireNonNull(configuration.root().providers().get(address));
    Constraints pooled = ProviderNeed.pool(needs);
    Optional<Version> fixed =
        configuration
            .locked()
            .versionOf(address, "Run \"" + settings.tool() + " init -upgrade\" there.")
            .or(() -> configurations.pinnedVersion(name, address).filter(pooled::allows));
    SourcePosition first = needs.get(0).at();
    if (platforms.isEmpty()) {
      throw first.error(
          address
              + " is needed here, but the config limits it to other platforms than this bundle's.");
    }
    Supplier<String> askedBy = () -> "for " + name + ", at " + first + ProviderNeed.describe(needs);
    return new ProviderRequirement(
        address, false, pooled, 1, fixed.orElse(null), platforms, configuration.core(), askedBy);
  }

  /**
   * The providers that only a lock file names. A build goes on without those that cannot be had.
   */
  List<ProviderRequirement> onlyLocked(ConfigProviderRequirements config) {
    List<ProviderRequirement> requirements = new ArrayList<>();
    for (Configuration configuration : configurations.bundled().values()) {
      LockedProviders locked = configuration.locked();
      locked
          .onlyLocked()
          .forEach(
              (address, version) ->
                  requirements.add(
                      owned(
                          configuration,
                          new ProviderRequirement(
                              address,
                              false,
                              Constraints.ANY,
                              1,
                              version,
                              config.platformsFor(address),
                              configuration.core(),
                              () -> "in " + locked.shownAs()))));
    }
    requirements.removeIf(requirement -> requirement.platforms().isEmpty());
    return requirements;
  }

  private ProviderRequirement owned(Configuration owner, ProviderRequirement requirement) {
    owners.put(requirement, owner.root().name());
    return requirement;
  }

  String ownerOf(ProviderRequirement requirement) {
    return owners.getOrDefault(requirement, "");
  }

  /** Nothing meets this requirement. Only a root module's can be left out. */
  void reject(@Nullable ProviderRequirement requirement, Failure failure, Problems problems) {
    String owner = owners.get(requirement);
    if (owner == null) {
      problems.add(failure);
    } else {
      configurations.reject(owner, failure, problems);
    }
  }

  boolean isLeftOut(ProviderRequirement requirement) {
    String owner = owners.get(requirement);
    return owner != null && !configurations.bundled().containsKey(owner);
  }

  /**
   * A record lists what {@code init} installs, since {@code -lockfile=readonly} refuses any more.
   */
  List<RootModuleRecord> records(Map<ProviderRequirement, List<VersionChoice>> chosen) {
    Map<String, SortedMap<ProviderAddress, Version>> versions = new HashMap<>();
    chosen.forEach(
        (requirement, choices) ->
            versions
                .computeIfAbsent(ownerOf(requirement), unused -> new TreeMap<>())
                .put(requirement.address(), choices.get(0).version()));
    List<RootModuleRecord> records = new ArrayList<>();
    configurations
        .bundled()
        .forEach(
            (name, configuration) -> {
              SortedMap<ProviderAddress, Version> own =
                  versions.getOrDefault(name, new TreeMap<>());
              own.keySet().retainAll(configuration.locked().needs().keySet());
              SortedSet<String> external = configuration.root().external().names();
              configuration
                  .locked()
                  .external()
                  .keySet()
                  .forEach(address -> external.add(address.toString()));
              records.add(
                  new RootModuleRecord(
                      name,
                      own,
                      configuration.root().modules(),
                      settings.moduleCopies(),
                      external));
            });
    return records;
  }

  /**
   * A sentence for each further version of a provider that only examples or uncalled modules need.
   */
  List<String> extraVersions(Map<ProviderRequirement, List<VersionChoice>> chosen) {
    SortedMap<ProviderAddress, SortedMap<Version, SortedSet<String>>> users = new TreeMap<>();
    for (Map.Entry<ProviderRequirement, List<VersionChoice>> picked : chosen.entrySet()) {
      for (VersionChoice choice : picked.getValue()) {
        users
            .computeIfAbsent(picked.getKey().address(), unused -> new TreeMap<>())
            .computeIfAbsent(choice.version(), unused -> new TreeSet<>())
            .add(ownerOf(picked.getKey()));
      }
    }
    List<String> sentences = new ArrayList<>();
    users.forEach(
        (address, versions) -> {
          if (versions.size() > 1) {
            versions.forEach(
                (version, names) ->
                    ifOnlyOptional(address, version, names).ifPresent(sentences::add));
          }
        });
    return sentences;
  }

  private Optional<String> ifOnlyOptional(
      ProviderAddress address, Version version, SortedSet<String> names) {
    List<DiscoveredRootModule> roots =
        names.stream()
            .map(configurations.bundled()::get)
            .filter(Objects::nonNull)
            .map(Configuration::found)
            .filter(DiscoveredRootModule::isOptional)
            .toList();
    if (roots.size() != names.size()) {
      return Optional.empty();
    }
    return Optional.of(
        address
            + " "
            + version
            + " is only for "
            + MessageText.abridge(names, 3)
            + "."
            + howToDrop(roots));
  }

  /** What only they call would take their place, and may be why they need that version. */
  private String howToDrop(List<DiscoveredRootModule> roots) {
    Set<Path> dropped =
        roots.stream()
            .map(DiscoveredRootModule::directory)
            .collect(Collectors.toCollection(TreeSet::new));
    Set<Path> more;
    do {
      more = configurations.scan().rootsInPlaceOf(dropped);
    } while (dropped.addAll(more));

    boolean takesOthers =
        configurations.bundled().values().stream()
            .map(each -> each.found().directory())
            .anyMatch(
                other -> !dropped.contains(other) && dropped.stream().anyMatch(other::startsWith));
    return takesOthers || dropped.size() > MOST_FLAGS
        ? ""
        : " To drop it: "
            + dropped.stream()
                .map(folder -> MessageText.shellWord("-exclude=" + environment.display(folder)))
                .collect(joining(" "));
  }
}
