package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The contents of a bundle or of an installed directory. {@code requires} lists what a delta leaves
 * out, and {@code signedBy} is the key behind the bundle's own signature. {@code omitted} names the
 * root modules that were found and not bundled.
 */
public record Manifest(
    int format,
    Tool tool,
    Layout layout,
    SortedSet<Platform> platforms,
    List<ManifestPackage> packages,
    List<PackageMetadata> requires,
    List<RootModuleRecord> configurations,
    @Nullable Signer signedBy,
    List<OmittedRoot> omitted,
    BundledModules modules,
    RegistryMetadata serving,
    ScanSettings code) {
  public static final int CURRENT_FORMAT = 2;
  public static final String NAME = "bundle.json";

  public Manifest {
    platforms = UnmodifiableCopies.of(platforms);
    packages = List.copyOf(packages);
    requires = List.copyOf(requires);
    configurations = List.copyOf(configurations);
    omitted = List.copyOf(omitted);
  }

  /** Everything that was selected, whether it is here or a delta relies on it. */
  public SortedMap<PackageId, PackageMetadata> selected() {
    SortedMap<PackageId, PackageMetadata> all = new TreeMap<>();
    requires.forEach(facts -> all.put(facts.id(), facts));
    packages.forEach(record -> all.put(record.id(), record.facts()));
    return all;
  }

  public PackagesByVersion byVersion() {
    return new PackagesByVersion(selected().values());
  }

  /** The cores for a platform, the newest first. */
  public List<Core> cores(Platform platform) {
    return selected().keySet().stream()
        .filter(id -> id.isCore() && id.platform().equals(platform))
        .map(PackageId::version)
        .sorted(Comparator.reverseOrder())
        .map(version -> new Core(tool, version))
        .toList();
  }

  /** The tool, at the newest version that is here. */
  public Core core() {
    return new Core(
        tool,
        selected().keySet().stream()
            .filter(PackageId::isCore)
            .map(PackageId::version)
            .max(Comparator.naturalOrder())
            .orElse(null));
  }

  public Optional<RootModuleRecord> configuration(String name) {
    return configurations.stream()
        .filter(configuration -> configuration.name().equals(name))
        .findFirst();
  }

  public Manifest withConfigurations(List<RootModuleRecord> kept, List<OmittedRoot> leftOut) {
    return new Manifest(
        format, tool, layout, platforms, packages, requires, kept, signedBy, leftOut, modules,
        serving, code);
  }

  /** The same, holding these instead. A package that is here is no longer required. */
  public Manifest withContent(
      List<ManifestPackage> held, List<RootModuleRecord> roots, BundledModules stored) {
    Set<PackageId> ids = held.stream().map(ManifestPackage::id).collect(Collectors.toSet());
    return new Manifest(
        format,
        tool,
        layout,
        platforms,
        held,
        requires.stream().filter(facts -> !ids.contains(facts.id())).toList(),
        roots,
        signedBy,
        omitted,
        stored,
        serving,
        code);
  }

  public Manifest withServing(RegistryMetadata other) {
    return new Manifest(
        format,
        tool,
        layout,
        platforms,
        packages,
        requires,
        configurations,
        signedBy,
        omitted,
        modules,
        other,
        code);
  }

  /** As an installed directory has it: in the current format, and not signed. */
  public Manifest asInstalled() {
    return new Manifest(
        CURRENT_FORMAT,
        tool,
        layout,
        platforms,
        packages,
        requires,
        configurations,
        null,
        omitted,
        modules,
        serving,
        code);
  }

  /** That of a directory with nothing in it yet. */
  public static Manifest empty(Tool tool, Layout layout) {
    return new Manifest(
        CURRENT_FORMAT,
        tool,
        layout,
        new TreeSet<>(),
        List.of(),
        List.of(),
        List.of(),
        null,
        List.of(),
        BundledModules.EMPTY,
        RegistryMetadata.NONE,
        ScanSettings.NONE);
  }

  /**
   * Format 1 does not say which files are executable, and only the files themselves can make up for
   * that.
   */
  public boolean listsExecutables() {
    return format > 1;
  }
}
