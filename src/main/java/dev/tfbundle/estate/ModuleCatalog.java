package dev.tfbundle.estate;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.LooseVersion;
import dev.tfbundle.terraform.model.Tool;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A bundle's module packages, in either format, and which of them a call means. */
public final class ModuleCatalog {
  private final List<ModulePackage> packages;
  private final Map<String, String> copies = new HashMap<>();
  private final Tool tool;

  public ModuleCatalog(Manifest manifest) {
    tool = manifest.tool();
    SortedMap<ModulePackage, ModulePackage> derived = new TreeMap<>(ModulePackage.ORDER);
    for (ConfigurationRecord configuration : manifest.configurations()) {
      for (ModuleRecord call : configuration.downloadedModules()) {
        if (configuration.hasCopies()) {
          copies.putIfAbsent(
              requireNonNull(call.hash()),
              configuration.pathOf(ModuleRecord.packageDirectory(call.key())));
        }
        if (manifest.format() == 1) {
          ModulePackage module = packageOf(call, manifest.tool());
          derived.computeIfAbsent(module, first -> first).refs().putAll(module.refs());
        }
      }
    }
    packages = manifest.format() == 1 ? List.copyOf(derived.values()) : manifest.modules().all();
  }

  private static ModulePackage packageOf(ModuleRecord call, Tool tool) {
    ModuleSource source = ModuleSources.parse(call.source(), tool);
    String called = subdirectoryOf(source);
    String whole = call.subdirectory();
    // What the source does not account for came from a registry or a URL that points onward.
    long depth =
        whole.isEmpty()
            ? 0
            : whole.split("/", -1).length - (called.isEmpty() ? 0 : called.split("/", -1).length);
    String located =
        Stream.of(whole.split("/", -1)).limit(Math.max(0, depth)).collect(joining("/"));
    return new ModulePackage(
        addressOf(source),
        call.version(),
        call.commit(),
        requireNonNull(call.hash()),
        located,
        null,
        new TreeMap<>(Map.of(refOf(source), GitRef.UNNAMED)),
        List.of(),
        false);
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
    Set<String> addresses = new HashSet<>(Set.of(addressOf(call.source())));
    // A package that came from release 0.1.0 is known by that release's spelling.
    new Problems()
        .resultOf(() -> ModuleSources.parse(call.source().formerSpelling(), tool))
        .ifPresent(former -> addresses.add(addressOf(former)));
    String ref = refOf(call.source());
    String folded = folded(addressOf(call.source()));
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

  /** As {@link ModulePackage#address} has it. */
  public static String addressOf(ModuleSource source) {
    if (source instanceof ModuleSource.Remote remote) {
      return remote.isGit() ? "git::" + remote.gitUrl() : remote.address();
    }
    return source instanceof ModuleSource.Registered module ? module.address() : source.toString();
  }

  /** The public registries ignore letter case. Any other address is returned as it is. */
  public static String folded(String address) {
    return new Hostname(address.substring(0, Math.max(0, address.indexOf('/')))).isPublicRegistry()
        ? address.toLowerCase(Locale.ROOT)
        : address;
  }

  /** As {@link ModulePackage#refs} has it. */
  public static String refOf(ModuleSource source) {
    return source instanceof ModuleSource.Remote remote && remote.isGit()
        ? remote.parameter("ref").orElse("")
        : "";
  }

  public static String subdirectoryOf(ModuleSource source) {
    if (source instanceof ModuleSource.Remote remote) {
      return remote.subdirectory();
    }
    return source instanceof ModuleSource.Registered module ? module.subdirectory() : "";
  }
}
