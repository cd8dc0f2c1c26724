package dev.tfbundle.estate.sources;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.LooseVersion;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A bundle's module packages, and which of them a call means. */
public final class BundledModuleLookup {
  private final List<ModulePackage> packages;
  private final Map<String, String> copies = new HashMap<>();
  private final Tool tool;

  public BundledModuleLookup(Manifest manifest) {
    tool = manifest.tool();

    for (RootModuleRecord configuration : manifest.configurations()) {
      for (ResolvedModuleCall call : configuration.downloadedModules()) {
        if (configuration.hasCopies()) {
          copies.putIfAbsent(
              requireNonNull(call.hash()),
              configuration.pathOf(ResolvedModuleCall.packageDirectory(call.key())));
        }
      }
    }
    packages = manifest.modules().known();
  }

  /** A delta's include those that it leaves out. */
  public List<ModulePackage> packages() {
    return packages;
  }

  /** A directory of the bundle that holds a copy of the package's files. */
  public Optional<String> copyOf(ModulePackage module) {
    return Optional.ofNullable(copies.get(module.hash()));
  }

  /** The packages that meet a call, the best last. */
  public List<ModulePackage> meeting(ModuleCall call) {
    Set<String> addresses = new HashSet<>(Set.of(call.source().packageAddress()));
    // A package that came from release 0.1.0 is known by that release's spelling.
    IgnoredFailures.ifValid(() -> ModuleSourceParser.parse(call.source().formerSpelling(), tool))
        .ifPresent(former -> addresses.add(former.packageAddress()));
    String ref = call.source().gitRef();
    String folded = folded(call.source().packageAddress());
    return packages.stream()
        .filter(
            module ->
                (addresses.contains(module.address()) || folded(module.address()).equals(folded))
                    && isNamedBy(ref, module))
        .filter(
            module ->
                module.version() == null
                    || versionOf(module).filter(call.versions()::selects).isPresent())
        .sorted(
            Comparator.comparing(
                    (ModulePackage module) -> versionOf(module).orElse(null),
                    Comparator.nullsFirst(Comparator.<LooseVersion>naturalOrder()))
                .thenComparing(module -> addresses.contains(module.address())))
        .toList();
  }

  private static boolean isNamedBy(String ref, ModulePackage module) {
    String commit = module.commit();
    return module.refs().containsKey(ref)
        || (commit != null && ref.length() >= 7 && commit.startsWith(ref.toLowerCase(Locale.ROOT)));
  }

  private static Optional<LooseVersion> versionOf(ModulePackage module) {
    return Optional.ofNullable(module.version()).flatMap(LooseVersion::tryParse);
  }

  /** The public registries ignore letter case. Any other address is returned as it is. */
  public static String folded(String address) {
    return new Hostname(address.substring(0, Math.max(0, address.indexOf('/')))).isPublicRegistry()
        ? address.toLowerCase(Locale.ROOT)
        : address;
  }
}
