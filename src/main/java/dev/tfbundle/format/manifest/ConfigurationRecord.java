package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.SortedMap;

/**
 * A root module: the provider versions in its lock file, and every module that it calls. With
 * {@code hasCopies} it has a {@code .terraform/modules} of its own.
 */
public record ConfigurationRecord(
    String name,
    SortedMap<ProviderAddress, Version> providers,
    List<ModuleRecord> modules,
    boolean hasCopies) {
  public String pathOf(String file) {
    return "configurations/" + name + "/" + file;
  }

  public List<ModuleRecord> downloadedModules() {
    return modules.stream().filter(module -> module.hash() != null).toList();
  }
}
