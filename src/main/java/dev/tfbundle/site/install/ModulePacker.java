package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.ModuleShelf;
import dev.tfbundle.format.manifest.StoredFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.ZipItem;
import dev.tfbundle.support.zip.ZipWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Gives the modules of format 1, which lie in their copies alone, a zip of their own. */
final class ModulePacker {
  /** Reads a listed file of a bundle or of the directory. */
  interface Source {
    Target.NewFile file(String path, Sha256 hash) throws IOException;
  }

  private record Copy(String directory, SortedMap<String, Sha256> files, Source source) {}

  private final Target target;
  private final Map<ModuleKey, List<Copy>> copies = new HashMap<>();
  private final Map<ModuleKey, StoredFile> packed = new HashMap<>();
  private final Map<String, Target.NewFile> zips = new TreeMap<>();

  ModulePacker(Target target, Ledger ledger) {
    this.target = target;
    ledger.found().ifPresent(manifest -> offer(manifest, ledger.sums(), this::installed));
  }

  private Target.NewFile installed(String path, Sha256 hash) throws IOException {
    return Target.copyOf(target.resolve(path), hash, Disk.isExecutable(target.resolve(path)));
  }

  void offer(Manifest manifest, SortedMap<String, Sha256> listed, Source source) {
    for (ConfigurationRecord configuration : manifest.configurations()) {
      for (ModuleRecord call : configuration.downloadedModules()) {
        String directory = configuration.pathOf(ModuleRecord.packageDirectory(call.key()));
        copies
            .computeIfAbsent(ModuleKey.of(call, manifest), unused -> new ArrayList<>())
            .add(new Copy(directory, State.under(listed, directory), source));
      }
    }
  }

  /** The same shelf, with a zip for every package. They wait aside, in {@link #zips}. */
  ModuleShelf complete(ModuleShelf shelf) {
    Problems problems = new Problems();
    List<ModulePackage> stored =
        problems.map(
            shelf.stored(),
            module -> module.zip() == null ? module.withZip(zipOf(module)) : module);
    problems.throwIfAny();
    return new ModuleShelf(stored, shelf.required());
  }

  Map<String, Target.NewFile> zips() {
    return zips;
  }

  private StoredFile zipOf(ModulePackage module) {
    ModuleKey key = ModuleKey.of(module);
    Problems damage = new Problems();
    for (Copy copy : copies.getOrDefault(key, List.of())) {
      if (!packed.containsKey(key)) {
        damage.attempt(() -> packed.put(key, pack(copy, module.hash())));
      }
    }
    StoredFile zip = packed.get(key);
    if (zip == null) {
      throw new Failure(
          "The module "
              + module
              + " has no whole copy left. Install the bundle that holds it again. "
              + String.join(" ", damage.messages()));
    }
    return zip;
  }

  private StoredFile pack(Copy copy, String hash) throws IOException {
    ZipWriter writer = new ZipWriter();
    for (Map.Entry<String, Sha256> listed : copy.files.entrySet()) {
      Target.NewFile file = copy.source.file(listed.getKey(), listed.getValue());
      Path staged = target.stage(file, listed.getKey());
      writer.add(
          listed.getKey().substring(copy.directory.length() + 1),
          ZipItem.of(staged, Digest.of(staged), file.executable()));
    }
    if (!DirHash.of(writer.hashes()).equals(hash)) {
      throw new Failure(copy.directory + " is not the module that the manifest records.");
    }
    Path zip = target.spare();
    writer.writeDeflated(zip);
    StoredFile stored =
        new StoredFile(StoredFile.Kind.ZIP, Digest.of(zip).sha256(), Files.size(zip));
    zips.put(stored.path(), Target.copyOf(zip, stored.sha256(), false));
    return stored;
  }
}
