package dev.tfbundle.format.manifest;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.terraform.model.Hostname;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Which module packages a bundle's root modules call. */
public final class CalledModulePackages {
  private final Map<List<String>, Set<String>> sources = new HashMap<>();

  public CalledModulePackages(Manifest manifest) {
    for (RootModuleRecord configuration : manifest.configurations()) {
      for (ResolvedModuleCall call : configuration.downloadedModules()) {
        sources
            .computeIfAbsent(
                List.of(requireNonNull(call.hash()), call.revision()), unused -> new HashSet<>())
            .add(place(call.source()));
      }
    }
  }

  /** A package whose address is in doubt counts as uncalled, so that a listing never hides it. */
  public List<ModulePackage> uncalled(List<ModulePackage> packages) {
    return packages.stream()
        .filter(
            module ->
                sources.getOrDefault(List.of(module.hash(), module.revision()), Set.of()).stream()
                    .noneMatch(called -> Hostname.mayName(called, place(module.address()))))
        .toList();
  }

  /** A source less its getter, its subdirectory and its query. */
  private static String place(String source) {
    return source.replaceFirst("^\\w+::", "").replaceFirst("(?s)((?<![:/])//|\\?).*", "");
  }
}
