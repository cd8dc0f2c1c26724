package dev.tfbundle.pack;

import dev.tfbundle.pack.config.ConfigProviderEntry;
import dev.tfbundle.pack.versions.ProviderRequirement;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Reads the config's provider entries for one core, whose version decides what they mean. */
final class ConfigProviderRequirements {
  private final BuildSettings settings;
  private final List<ProviderRequirement> requirements = new ArrayList<>();
  private final Map<ProviderAddress, SortedSet<Platform>> platformLimits = new HashMap<>();
  private final Map<ProviderAddress, SortedSet<String>> signers = new HashMap<>();
  private final Map<ProviderAddress, ConfigProviderEntry> versionless = new LinkedHashMap<>();

  ConfigProviderRequirements(BuildSettings settings, Core core, Reporter reporter) {
    this.settings = settings;
    Problems problems = new Problems();
    settings
        .config()
        .providers()
        .forEach(entry -> problems.attempt(() -> read(entry, core, reporter, problems)));
    problems.throwIfAny();
  }

  private void read(ConfigProviderEntry entry, Core core, Reporter reporter, Problems problems) {
    ProviderAddress address =
        core.isLegacy() ? entry.legacyAddress(core.tool()) : entry.address(core.tool());
    if (address.equals(ProviderAddress.BUILT_IN)
        || (entry.source() == null
            && address.type().equals("terraform")
            && core.isAtLeast(0, 11, 0))) {
      reporter.warn(
          entry.at()
              + ": the \"terraform\" provider is built into "
              + core
              + ", so there is nothing to bundle.");
      return;
    }
    if (settings.code().external().covers(address)) {
      reporter.warn(entry.at() + ": " + address + " is external, so it is not bundled.");
      return;
    }
    signers.computeIfAbsent(address, unused -> new TreeSet<>()).addAll(entry.signedBy());
    SortedSet<Platform> platforms = targetsAmong(entry.platforms());
    platformLimits.computeIfAbsent(address, unused -> new TreeSet<>()).addAll(platforms);
    if (platforms.isEmpty()) {
      reporter.warn(
          "A provider is only for other platforms",
          entry.at().toString(),
          entry.at()
              + ": "
              + address
              + " is left out: it is only for "
              + MessageText.list(entry.platforms())
              + ", and this bundle is for "
              + MessageText.list(settings.platforms())
              + ".");
      return;
    }
    if (entry.constraints().isEmpty()) {
      versionless.put(address, entry);
    }
    for (Expr constraint : entry.constraints()) {
      problems.attempt(
          () ->
              requirements.add(
                  new ProviderRequirement(
                      address,
                      entry.isBareName(),
                      constraint.parse("versions", core::constraint),
                      entry.keep(),
                      null,
                      platforms,
                      core,
                      constraint.at()::toString)));
    }
  }

  private SortedSet<Platform> targetsAmong(Set<Platform> limit) {
    return settings.platforms().stream()
        .filter(platform -> limit.isEmpty() || limit.contains(platform))
        .collect(Collectors.toCollection(TreeSet::new));
  }

  List<ProviderRequirement> requirements() {
    return requirements;
  }

  /** The platforms for a provider that a root module needs. */
  SortedSet<Platform> platformsFor(ProviderAddress address) {
    return platformLimits.getOrDefault(address, settings.platforms());
  }

  /** The keys of which one must have signed the provider; empty if any may. */
  Set<String> signersOf(ProviderAddress address) {
    return signers.getOrDefault(address, Collections.emptySortedSet());
  }

  /** The old tool accepted an entry with no versions, and silently bundled nothing for it. */
  void warnOfUnused(List<ProviderRequirement> all, Reporter reporter) {
    versionless.forEach(
        (address, entry) -> {
          if (all.stream().noneMatch(requirement -> requirement.address().equals(address))) {
            reporter.warn(
                "A provider has no versions",
                entry.at().toString(),
                entry.at()
                    + ": "
                    + address
                    + " has no versions, so it is not bundled. For its newest, write versions ="
                    + " [\">= 0\"].");
          }
        });
  }
}
