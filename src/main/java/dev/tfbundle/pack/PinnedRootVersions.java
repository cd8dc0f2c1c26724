package dev.tfbundle.pack;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.discovery.RootModuleNames;
import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.pack.remotemodules.ModulePin;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What the {@code -pin} bundle selected for each root module, whatever it was called there. */
final class PinnedRootVersions {
  private final EarlierBundle pin;
  private final Map<String, RootModuleRecord> byName = new HashMap<>();

  PinnedRootVersions(EarlierBundle pin) {
    this.pin = pin;
  }

  void match(Map<String, DiscoveredRootModule> roots) {
    Map<String, RootModuleRecord> earlier = new HashMap<>();
    pin.configurations().forEach(record -> earlier.put(record.name(), record));
    Map<Path, String> earlierNames = RootModuleNames.earlier(roots.values(), earlier.keySet());
    for (Map.Entry<String, DiscoveredRootModule> root : roots.entrySet()) {
      Optional.ofNullable(earlierNames.get(root.getValue().directory()))
          .or(() -> Optional.of(root.getKey()).filter(name -> !earlierNames.containsValue(name)))
          .map(earlier::get)
          .ifPresent(record -> byName.put(root.getKey(), record));
    }
  }

  Optional<Version> versionOf(String root, ProviderAddress address) {
    return Optional.ofNullable(byName.get(root)).map(earlier -> earlier.providers().get(address));
  }

  ModulePin.Lookup modulesOf(String root) {
    List<ResolvedModuleCall> earlier =
        Optional.ofNullable(byName.get(root))
            .map(RootModuleRecord::downloadedModules)
            .orElse(List.of());
    return (key, call) -> find(key, call, earlier);
  }

  /** A Terragrunt stack is expanded before its units have names to find their pins by. */
  ModulePin.Lookup stackSources() {
    return (key, call) -> find(key, call, List.of());
  }

  private Optional<ModulePin> find(String key, ModuleCall call, List<ResolvedModuleCall> earlier) {
    if (key.startsWith(TerraformModulesJson.TERRAGRUNT_PREFIX + "stack")) {
      return pin.modulesFor(call).stream().findFirst();
    }
    return earlier.stream()
        .filter(call::isMetBy)
        .min(Comparator.comparing(module -> !module.key().equals(key)))
        .map(ModulePin::of);
  }
}
