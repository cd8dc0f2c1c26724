package dev.tfbundle.site.relock;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** What root modules need and a site lacks. Each constraint stands for one version. */
public final class MissingDependencies {
  private final Manifest site;
  private final SortedSet<String> cores = new TreeSet<>();
  private final SortedMap<ProviderAddress, SortedMap<String, SortedSet<Platform>>> providers =
      new TreeMap<>();
  private final SortedMap<String, SortedSet<String>> modules = new TreeMap<>();

  /** Versions of a provider that the same platforms lack. */
  public record Provider(
      ProviderAddress address, List<String> versions, SortedSet<Platform> platforms) {}

  public MissingDependencies(Manifest site) {
    this.site = site;
  }

  void addCore(Constraints versions) {
    cores.add(spelled(versions));
  }

  public void addProvider(ProviderAddress address, Constraints versions, Set<Platform> platforms) {
    if (!platforms.isEmpty()) {
      providers
          .computeIfAbsent(address, unused -> new TreeMap<>())
          .computeIfAbsent(spelled(versions), unused -> new TreeSet<>())
          .addAll(platforms);
    }
  }

  void addModules(OfflineModuleLocator located) {
    for (OfflineModuleLocator.MissingModule lack : located.lacks()) {
      ModuleSource source = lack.call().source();
      Set<String> versions = modules.computeIfAbsent(source.toString(), unused -> new TreeSet<>());
      if (source instanceof ModuleSource.Registered) {
        versions.add(
            spelled(Objects.requireNonNullElse(lack.version(), lack.call().versions().toString())));
      }
    }
  }

  /** A registry module, with no constraint if the version is not known. */
  public void addModule(String address, String versions) {
    modules.computeIfAbsent(address, unused -> new TreeSet<>()).add(spelled(versions));
  }

  public boolean has(ProviderAddress address) {
    return providers.containsKey(address);
  }

  public boolean hasModule(String address) {
    return modules.keySet().stream().anyMatch(source -> (source + "//").startsWith(address + "//"));
  }

  private static String spelled(Object constraint) {
    return constraint.toString().isBlank() ? ">= 0" : constraint.toString().strip();
  }

  public Manifest site() {
    return site;
  }

  public boolean isEmpty() {
    return cores.isEmpty() && providers.isEmpty() && modules.isEmpty();
  }

  public SortedSet<String> cores() {
    return cores;
  }

  public List<Provider> providers() {
    Map<List<Object>, Provider> groups = new LinkedHashMap<>();
    for (Map.Entry<ProviderAddress, SortedMap<String, SortedSet<Platform>>> provider :
        providers.entrySet()) {
      for (Map.Entry<String, SortedSet<Platform>> version : provider.getValue().entrySet()) {
        groups
            .computeIfAbsent(
                List.of(provider.getKey(), version.getValue()),
                unused -> new Provider(provider.getKey(), new ArrayList<>(), version.getValue()))
            .versions()
            .add(version.getKey());
      }
    }
    return List.copyOf(groups.values());
  }

  /** Each source with its constraints, which only a registry module has. */
  public SortedMap<String, SortedSet<String>> modules() {
    return modules;
  }
}
