package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.LooseFilePacker;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Gives the modules of format 1, which lie in their copies alone, a zip of their own. */
final class Format1ModulePacker {
  /** Reads a listed file of a bundle or of the directory. */
  interface Source {
    InstallDirectory.NewFile file(String path, Sha256 hash) throws IOException;
  }

  private record Copy(
      String directory, SortedMap<String, Sha256> files, Source source, boolean isInstalled) {}

  private final InstallDirectory target;
  private final Map<ModuleCallKey, List<Copy>> copies = new HashMap<>();
  private final Map<ModuleCallKey, StoredModuleFile> packed = new HashMap<>();
  private final Map<String, InstallDirectory.NewFile> zips = new TreeMap<>();
  private final List<ModulePackage> lost = new ArrayList<>();

  Format1ModulePacker(InstallDirectory target, InstallJournal journal) {
    this.target = target;
    journal.found().ifPresent(manifest -> offer(manifest, journal.sums(), this::installed, true));
  }

  private InstallDirectory.NewFile installed(String path, Sha256 hash) throws IOException {
    return InstallDirectory.copyOf(
        target.resolve(path), hash, Disk.isExecutable(target.resolve(path)));
  }

  void offer(Manifest manifest, SortedMap<String, Sha256> listed, Source source) {
    offer(manifest, listed, source, false);
  }

  private void offer(
      Manifest manifest, SortedMap<String, Sha256> listed, Source source, boolean isInstalled) {
    for (RootModuleRecord configuration : manifest.configurations()) {
      for (ResolvedModuleCall call : configuration.downloadedModules()) {
        String directory = configuration.pathOf(ResolvedModuleCall.packageDirectory(call.key()));
        copies
            .computeIfAbsent(ModuleCallKey.of(call, manifest), unused -> new ArrayList<>())
            .add(new Copy(directory, ZipEntryNames.below(listed, directory), source, isInstalled));
      }
    }
  }

  /**
   * The same manifest, with a zip for every module that still has a whole copy, and without the
   * others. The zips wait aside, in {@link #zips}.
   */
  Manifest complete(Manifest manifest) throws IOException {
    List<ModulePackage> stored = new ArrayList<>();
    for (ModulePackage module : manifest.modules().stored()) {
      if (module.zip() != null) {
        stored.add(module);
      } else {
        zipOf(module)
            .ifPresentOrElse(zip -> stored.add(module.withZip(zip)), () -> lost.add(module));
      }
    }
    return withoutLostCalls(
        manifest
            .asInstalled()
            .withContent(
                manifest.packages(),
                manifest.configurations(),
                manifest.modules().withStored(stored)));
  }

  Manifest withoutLostCalls(Manifest manifest) {
    if (lost.isEmpty()) {
      return manifest;
    }
    Set<ModuleCallKey> keys = lost.stream().map(ModuleCallKey::of).collect(Collectors.toSet());
    List<RootModuleRecord> configurations = new ArrayList<>();
    for (RootModuleRecord root : manifest.configurations()) {
      List<ResolvedModuleCall> calls =
          root.modules().stream()
              .filter(
                  call -> call.hash() == null || !keys.contains(ModuleCallKey.of(call, manifest)))
              .toList();
      configurations.add(root.withModules(calls, root.hasCopies()));
    }
    return manifest
        .asInstalled()
        .withContent(manifest.packages(), configurations, manifest.modules());
  }

  /** The modules that {@link #complete} left out. */
  List<ModulePackage> lost() {
    return lost;
  }

  void warnOfLost(Reporter reporter) {
    lost.forEach(
        module ->
            reporter.warn(
                "The module "
                    + module
                    + " has no whole copy left, so the directory no longer holds it. To get it"
                    + " back, install the bundle that holds it again."));
  }

  Map<String, InstallDirectory.NewFile> zips() {
    return zips;
  }

  private Optional<StoredModuleFile> zipOf(ModulePackage module) throws IOException {
    ModuleCallKey key = ModuleCallKey.of(module);
    for (Copy copy : copies.getOrDefault(key, List.of())) {
      if (!packed.containsKey(key) && isWhole(copy, module.hash())) {
        packed.put(key, pack(copy, module.hash()));
      }
    }
    return Optional.ofNullable(packed.get(key));
  }

  private boolean isWhole(Copy copy, String hash) throws IOException {
    Map<String, Sha256> byName = new HashMap<>();
    for (Map.Entry<String, Sha256> file : copy.files.entrySet()) {
      if (copy.isInstalled && !target.has(file.getKey(), file.getValue())) {
        return false;
      }
      byName.put(file.getKey().substring(copy.directory.length() + 1), file.getValue());
    }
    return DirHash.of(byName).equals(hash);
  }

  private StoredModuleFile pack(Copy copy, String hash) throws IOException {
    Path zip = target.spare();
    try (LooseFilePacker packer = new LooseFilePacker(target.spare())) {
      for (Map.Entry<String, Sha256> listed : copy.files.entrySet()) {
        InstallDirectory.NewFile file = copy.source.file(listed.getKey(), listed.getValue());
        packer.add(
            listed.getKey().substring(copy.directory.length() + 1),
            file.executable(),
            file.content()::writeTo);
      }
      packer.checked(hash, copy.directory).writeDeflated(zip);
    }
    StoredModuleFile stored =
        new StoredModuleFile(
            StoredModuleFile.Kind.ZIP, ContentDigest.of(zip).sha256(), Files.size(zip));
    zips.put(stored.path(), InstallDirectory.copyOf(zip, stored.sha256(), false));
    return stored;
  }
}
