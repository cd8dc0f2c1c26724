package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;

/**
 * A root module: the provider versions in its lock file, and every module that it calls. With
 * {@code hasCopies} it has a {@code .terraform/modules} of its own. {@code external} names the
 * providers and module sources that the air-gapped network supplies.
 */
public record RootModuleRecord(
    String name,
    SortedMap<ProviderAddress, Version> providers,
    List<ResolvedModuleCall> modules,
    boolean hasCopies,
    SortedSet<String> external) {
  public RootModuleRecord {
    providers = UnmodifiableCopies.of(providers);
    modules = List.copyOf(modules);
    external = UnmodifiableCopies.of(external);
  }

  public RootModuleRecord withModules(List<ResolvedModuleCall> calls, boolean copies) {
    return new RootModuleRecord(name, providers, calls, copies, external);
  }

  public String pathOf(String file) {
    return "configurations/" + name + "/" + file;
  }

  public List<ResolvedModuleCall> downloadedModules() {
    return modules.stream().filter(module -> module.hash() != null).toList();
  }
}
