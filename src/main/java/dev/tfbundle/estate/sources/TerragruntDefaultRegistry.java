package dev.tfbundle.estate.sources;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;

/** The registry that a site stands in for when Terragrunt asks it for a {@code tfr:///} source. */
public final class TerragruntDefaultRegistry {
  private TerragruntDefaultRegistry() {}

  /**
   * The one that most units take their source from; with no such unit, the first bundle's default.
   */
  public static Hostname of(Collection<Manifest> manifests) {
    Map<Hostname, Long> uses =
        new TreeMap<>(Map.of(manifests.iterator().next().tool().defaultHost(), 0L));
    for (Manifest manifest : manifests) {
      manifest.configurations().stream()
          .flatMap(root -> root.downloadedModules().stream())
          .filter(
              call ->
                  call.key().startsWith(TerraformModulesJson.TERRAGRUNT_PREFIX)
                      && call.version() != null)
          .map(call -> ModuleSourceParser.parse(call.source(), manifest.tool()))
          .forEach(
              source -> {
                if (source instanceof ModuleSource.Registered module) {
                  uses.merge(module.host(), 1L, Long::sum);
                }
              });
    }
    return Collections.max(uses.entrySet(), Map.Entry.comparingByValue()).getKey();
  }
}
