package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.ModuleCall;
import dev.tfbundle.estate.ModuleLocator;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.storage.ModuleIndex;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.terraform.model.LooseVersion;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Locates one root module's calls among those installed in it, or else among a bundle's. */
final class OfflineModules implements ModuleLocator {
  /** A bundled package: its directory in the bundle, and its record under the new key. */
  record Borrowed(String bundlePath, ModuleRecord record) {}

  private record Bundled(ConfigurationRecord configuration, ModuleRecord module) {
    static final Comparator<Bundled> BY_VERSION =
        Comparator.comparing(
            bundled ->
                LooseVersion.tryParse(Objects.requireNonNullElse(bundled.module.version(), "0"))
                    .orElse(null),
            Comparator.nullsFirst(Comparator.<LooseVersion>naturalOrder()));

    boolean isSameAs(ModuleRecord installed, Optional<String> installedHash) {
      return Objects.equals(module.version(), installed.version())
          && installedHash.filter(hash -> hash.equals(module.hash())).isPresent();
    }
  }

  private final Path root;
  private final Manifest manifest;
  private final BundledPackages packages;
  private final boolean upgrade;
  private final Map<String, ModuleRecord> installed;
  private final List<String> warnings = new ArrayList<>();
  private final List<Borrowed> borrowed = new ArrayList<>();

  OfflineModules(Path root, Manifest manifest, BundledPackages packages, boolean upgrade) {
    this.packages = packages;
    this.root = root;
    this.manifest = manifest;
    this.upgrade = upgrade;
    this.installed = ModuleIndex.read(root);
  }

  /** The packages that {@code init} would find only after they are copied from the bundle. */
  List<Borrowed> borrowed() {
    return borrowed;
  }

  /** A sentence for each installed module that was kept though the bundle does not hold it. */
  List<String> warnings() {
    return warnings;
  }

  @Override
  public Found locate(String key, ModuleCall call) {
    List<Bundled> candidates = candidatesFor(call);
    Optional<Bundled> newest = candidates.stream().max(Bundled.BY_VERSION);
    // Terragrunt fetches its own sources, wherever a copy may lie.
    ModuleRecord present =
        key.startsWith(ModuleIndex.TERRAGRUNT_PREFIX) ? null : installed.get(key);
    if (present != null
        && call.isMetBy(present)
        && Files.isDirectory(root.resolve(present.directory()))
        && keeps(present, upgrade ? newest.stream().toList() : candidates)) {
      return new OnDisk(root.resolve(present.directory()), present);
    }
    if (newest.isEmpty()) {
      throw new NotFound(
          "The module "
              + (call.recordedSource() + " " + call.versions()).strip()
              + " is neither installed here nor in the bundle.");
    }
    Bundled best = newest.get();
    if (!packages.areAtHand()) {
      return new Recorded(rekey(best.configuration, best.module.key(), key));
    }
    ModuleRecord module = best.module;
    String bundlePath = best.configuration.pathOf(ModuleRecord.packageDirectory(module.key()));
    ModuleRecord whole =
        new ModuleRecord(
            key,
            call.recordedSource(),
            module.version(),
            "",
            module.commit(),
            module.hash(),
            new TreeMap<>());
    OnDisk found =
        packages
            .opened()
            .module(
                packages.zipOf(bundlePath, requireNonNull(module.hash())),
                module.subdirectory(),
                whole);
    borrowed.add(new Borrowed(bundlePath, found.record()));
    return found;
  }

  /** Whether an installed module stays; one that stays but is none of these gets a warning. */
  private boolean keeps(ModuleRecord present, List<Bundled> wanted) {
    Optional<String> hash = wanted.isEmpty() ? Optional.empty() : installedHash(present.key());
    if (wanted.stream().anyMatch(bundled -> bundled.isSameAs(present, hash))) {
      return true;
    }
    if (upgrade && !wanted.isEmpty()) {
      return false;
    }
    warnings.add(
        "the installed module "
            + Words.quote(present.key())
            + " is not one that the bundle holds, and is kept."
            + (wanted.isEmpty() ? "" : " Pass -upgrade to replace it with the bundle's."));
    return true;
  }

  private List<Bundled> candidatesFor(ModuleCall call) {
    return manifest.configurations().stream()
        .flatMap(
            configuration ->
                configuration.downloadedModules().stream()
                    .filter(call::isMetBy)
                    .map(module -> new Bundled(configuration, module)))
        .toList();
  }

  /** The hash that a manifest would give the installed package; none if it cannot be read. */
  private Optional<String> installedHash(String key) {
    Path directory = root.resolve(ModuleRecord.packageDirectory(key));
    Map<String, Sha256> hashes = new HashMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        String name = Disk.relative(directory, file);
        if (!ModuleRecord.isGitData(name)) {
          hashes.put(name, Digest.of(file).sha256());
        }
      }
    } catch (IOException | UncheckedIOException unreadable) {
      return Optional.empty();
    }
    return Optional.of(DirHash.of(hashes));
  }

  /** A bundled call and all below it, as they would be recorded under another key. */
  private List<ModuleRecord> rekey(
      ConfigurationRecord configuration, String oldKey, String newKey) {
    String oldDirectory = ModuleRecord.packageDirectory(oldKey);
    List<ModuleRecord> records = new ArrayList<>();
    for (ModuleRecord module : configuration.modules()) {
      if ((module.key() + ".").startsWith(oldKey + ".")) {
        if (!EntryNames.requireNormal(module.directory()).startsWith(oldDirectory)) {
          throw new Failure(
              "The manifest puts the module " + module.key() + " outside its package.");
        }
        ModuleRecord moved =
            new ModuleRecord(
                newKey + module.key().substring(oldKey.length()),
                module.source(),
                module.version(),
                ModuleRecord.packageDirectory(newKey)
                    + module.directory().substring(oldDirectory.length()),
                module.commit(),
                module.hash(),
                module.providers());
        records.add(moved);
        if (module.hash() != null) {
          borrowed.add(
              new Borrowed(
                  configuration.pathOf(ModuleRecord.packageDirectory(module.key())), moved));
        }
      }
    }
    return records;
  }
}
