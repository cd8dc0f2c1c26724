package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a root module leaves to the air-gapped network's own servers. */
public record ExternalDependencies(
    ExternalPrefixes prefixes, SortedSet<ProviderAddress> providers, List<ModuleCall> modules) {
  /** The providers' addresses and the modules' sources. */
  public SortedSet<String> names() {
    return Stream.concat(providers.stream(), modules.stream().map(ModuleCall::shownSource))
        .map(Object::toString)
        .collect(Collectors.toCollection(TreeSet::new));
  }
}
