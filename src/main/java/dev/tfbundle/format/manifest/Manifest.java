package dev.tfbundle.format.manifest;

import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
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
    List<PackageRecord> packages,
    List<PackageFacts> requires,
    List<ConfigurationRecord> configurations,
    @Nullable Signer signedBy,
    List<Omission> omitted,
    ModuleShelf modules,
    Serving serving,
    CodeSettings code) {
  public static final int CURRENT_FORMAT = 2;
  public static final String NAME = "bundle.json";

  /** Everything that was selected, whether it is here or a delta relies on it. */
  public SortedMap<PackageId, PackageFacts> selected() {
    SortedMap<PackageId, PackageFacts> all = new TreeMap<>();
    requires.forEach(facts -> all.put(facts.id(), facts));
    packages.forEach(record -> all.put(record.id(), record.facts()));
    return all;
  }

  public VersionIndex byVersion() {
    return new VersionIndex(selected().values());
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

  public Optional<ConfigurationRecord> configuration(String name) {
    return configurations.stream()
        .filter(configuration -> configuration.name().equals(name))
        .findFirst();
  }

  public Manifest withConfigurations(List<ConfigurationRecord> kept, List<Omission> leftOut) {
    return new Manifest(
        format, tool, layout, platforms, packages, requires, kept, signedBy, leftOut, modules,
        serving, code);
  }
}
