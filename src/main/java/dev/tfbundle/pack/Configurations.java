package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.ModuleTree;
import dev.tfbundle.estate.Need;
import dev.tfbundle.estate.RootFinder;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.pack.remotemodules.ModuleDownloads;
import dev.tfbundle.pack.services.Services;
import dev.tfbundle.pack.versions.Choice;
import dev.tfbundle.pack.versions.Requirement;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;

/** The root modules of one build, from finding them to writing their lock files. */
final class Configurations {
  /** A root module with its lock file, and its downloaded modules by key. */
  private record Configuration(LockedProviders locked, Map<String, Cache.Held> modules) {
    RootModule root() {
      return locked.root();
    }
  }

  private final Settings settings;
  private final Services services;
  private final EarlierBundle pin;
  private final Map<String, Configuration> byName = new TreeMap<>();
  private final Map<Requirement, String> owners = new LinkedHashMap<>();

  Configurations(Settings settings, Services services, EarlierBundle pin) {
    this.settings = settings;
    this.services = services;
    this.pin = pin;
  }

  /** Reads every root module and fetches its modules, since they say which providers are needed. */
  void read(Core core, Problems problems) throws IOException {
    Environment environment = services.environment();
    SortedMap<String, Path> roots = RootFinder.name(findRoots(core, problems));
    if (!roots.isEmpty() && !core.readsLockFiles()) {
      throw new Failure(
          "Bundling configurations needs Terraform 0.14 or later, not "
              + core
              + ". List the providers in a config.");
    }
    try (ModuleDownloads downloads = new ModuleDownloads(services)) {
      byName.putAll(
          services
              .workers()
              .map(
                  roots.keySet(),
                  problems,
                  name -> {
                    Map<String, Cache.Held> packages = new TreeMap<>();
                    List<ModuleRecord> pins =
                        pin.configuration(name)
                            .map(ConfigurationRecord::downloadedModules)
                            .orElse(List.of());
                    RootModule root =
                        ModuleTree.read(
                            name,
                            requireNonNull(roots.get(name)),
                            core,
                            downloads.locator(pins, packages),
                            environment);
                    root.objectionsTo(core).forEach(services.reporter()::warn);
                    return new Configuration(LockedProviders.of(root, environment), packages);
                  }));
    }
  }

  private List<Path> findRoots(Core core, Problems problems) {
    RootFinder finder = new RootFinder(core, services.environment());
    Path input = settings.request().input();
    if (Files.isDirectory(input)) {
      Path config = input.resolve("bundle.hcl");
      return finder.under(
          input,
          Files.exists(config)
              ? "\nTo build from a config, name the file: " + services.environment().display(config)
              : "");
    }
    List<Path> roots = new ArrayList<>();
    for (Expr entry : settings.config().configurations()) {
      problems.attempt(
          () ->
              roots.addAll(
                  entry.parse(
                      "configurations",
                      pattern -> finder.matching(settings.baseDirectory(), pattern))));
    }
    return roots;
  }

  boolean haveModules() {
    return byName.values().stream().anyMatch(configuration -> !configuration.modules().isEmpty());
  }

  /** Within a root module constraints intersect; each root module gets a requirement of its own. */
  List<Requirement> requirements(ConfigRequirements config, Problems problems) {
    byName.forEach(
        (name, configuration) ->
            configuration
                .root()
                .providers()
                .forEach(
                    (address, needs) ->
                        problems.attempt(
                            () -> {
                              Constraints pooled = Need.pool(needs);
                              Optional<Version> fixed =
                                  configuration
                                      .locked()
                                      .versionOf(
                                          address,
                                          "Run \"" + settings.tool() + " init -upgrade\" there.")
                                      .or(
                                          () ->
                                              pin.configuration(name)
                                                  .map(earlier -> earlier.providers().get(address))
                                                  .filter(pooled::allows));
                              SortedSet<Platform> platforms = config.platformsFor(address);
                              if (platforms.isEmpty()) {
                                throw needs
                                    .get(0)
                                    .at()
                                    .error(
                                        address
                                            + " is needed here, but the config limits it to other"
                                            + " platforms than this bundle's.");
                              }
                              owners.put(
                                  new Requirement(
                                      address,
                                      false,
                                      pooled,
                                      1,
                                      fixed.orElse(null),
                                      platforms,
                                      () ->
                                          "for "
                                              + name
                                              + ", at "
                                              + needs.get(0).at()
                                              + Need.describe(needs)),
                                  name);
                            })));
    return List.copyOf(owners.keySet());
  }

  List<ConfigurationRecord> records(Map<Requirement, List<Choice>> chosen) {
    Map<String, SortedMap<ProviderAddress, Version>> versions = new HashMap<>();
    owners.forEach(
        (requirement, name) ->
            chosen
                .getOrDefault(requirement, List.of())
                .forEach(
                    choice ->
                        versions
                            .computeIfAbsent(name, unused -> new TreeMap<>())
                            .put(requirement.address(), choice.version())));
    return byName.values().stream()
        .map(Configuration::root)
        .map(
            root ->
                new ConfigurationRecord(
                    root.name(),
                    versions.getOrDefault(root.name(), new TreeMap<>()),
                    root.modules()))
        .toList();
  }

  /** Checks the packages against each existing lock file, and adds each root module's files. */
  void addTo(BundleWriter writer, Manifest manifest, boolean bare) {
    Problems problems = new Problems();
    VersionIndex packages = manifest.byVersion();
    for (ConfigurationRecord record : manifest.configurations()) {
      Configuration configuration = requireNonNull(byName.get(record.name()));
      SortedMap<ProviderAddress, LockEntry> entries = new TreeMap<>();
      LockedProviders locked = configuration.locked();
      record
          .providers()
          .forEach(
              (address, version) -> {
                List<PackageFacts> platforms = packages.packagesOf(address, version);
                locked
                    .strangers(address, platforms)
                    .forEach(
                        facts ->
                            problems.add(
                                facts.id()
                                    + " matches no hash in "
                                    + locked.shownAs()
                                    + ". Either the package has changed, or that file was made for"
                                    + " other platforms only; then add this one with \""
                                    + manifest.tool()
                                    + " providers lock -platform="
                                    + facts.id().platform()
                                    + "\"."));
                entries.put(address, locked.entryFor(address, platforms));
              });
      if (!bare) {
        writer.add(record, new LockFile(entries).render(manifest.tool()), configuration.modules());
      } else if (!configuration.modules().isEmpty()) {
        services
            .reporter()
            .warn(
                "-bare leaves out the modules of "
                    + record.name()
                    + ", so its init will still want to download them.");
      }
    }
    problems.throwIfAny();
  }
}
