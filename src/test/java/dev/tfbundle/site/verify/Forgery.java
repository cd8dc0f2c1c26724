package dev.tfbundle.site.verify;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestReader;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.ManifestDerivedFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.api.Load;
import org.snakeyaml.engine.v2.api.LoadSettings;

/** Changes to a bundle, as an accident or a forger would make them. */
final class Forgery {
  /** How much of the bundle is rewritten to fit a change. */
  enum Repair {
    NONE,
    CHECKSUMS,
    MANIFEST_TOO
  }

  private final Path original;
  private final Map<String, byte[]> files = new TreeMap<>();
  private final Map<String, byte[]> changes = new TreeMap<>();
  private final Repair repair;
  private final Map<String, Object> manifest;

  Forgery(Path original, Repair repair) throws IOException {
    this.original = original;
    this.repair = repair;
    Zips.read(original).forEach((path, part) -> files.put(path, part.content()));
    manifest =
        members(
            new Load(LoadSettings.builder().build())
                .loadFromString(new String(files.get(Manifest.NAME), UTF_8)));
  }

  /** The manifest's entries for packages and modules, which can be edited. */
  List<Map<String, Object>> entries() {
    return Stream.of("packages", "modules")
        .flatMap(name -> ((List<?>) manifest.get(name)).stream())
        .map(Forgery::members)
        .toList();
  }

  @SuppressWarnings("unchecked")
  static Map<String, Object> members(Object object) {
    return (Map<String, Object>) object;
  }

  /** With null for the content, the file is deleted. */
  void put(String path, byte[] content) {
    changes.put(path, content);
    if (repair == Repair.MANIFEST_TOO) {
      entries().stream()
          .filter(entry -> entry.containsKey("files"))
          .forEach(entry -> refit(entry, path, content));
    }
  }

  private static void refit(Map<String, Object> entry, String path, byte[] content) {
    if (content == null && entry.get("proofs") != null) {
      members(entry.get("proofs")).values().remove(path);
    }
    Map<String, Object> listed = members(entry.get("files"));
    String directory = String.valueOf(entry.get("directory"));
    String name = directory.isEmpty() ? path : path.replace(directory + "/", "");
    if (!listed.containsKey(name) && (directory.isEmpty() || name.equals(path))) {
      return;
    }
    listed.compute(name, (unused, old) -> content == null ? null : Sha256.of(content).hex());
    if ("unpacked".equals(entry.get("layout"))
        && entry.get("hashes") != null
        && entry.get("lock_hashes") instanceof List<?> locked) {
      Map<String, Sha256> hashes = new TreeMap<>();
      listed.forEach((file, hash) -> hashes.put(file, new Sha256(hash.toString())));
      String h1 = DirHash.of(hashes);
      Object old = members(entry.get("hashes")).put("h1", h1);
      entry.put(
          "lock_hashes",
          new ArrayList<>(locked.stream().map(hash -> hash.equals(old) ? h1 : hash).toList()));
    }
  }

  Path writeZip(Path zip) throws IOException {
    byte[] json = JsonWriter.pretty(manifest);
    if (!Arrays.equals(json, new String(files.get(Manifest.NAME), UTF_8).strip().getBytes(UTF_8))) {
      changes.put(Manifest.NAME, json);
    }
    if (repair == Repair.MANIFEST_TOO) {
      new Problems().attempt(() -> derive(ManifestReader.parse(json, Manifest.NAME)));
    }
    if (repair != Repair.NONE) {
      SortedMap<String, Sha256> sums = Sha256SumsFile.parse(files.get(Sha256SumsFile.NAME));
      changes.forEach(
          (path, content) ->
              sums.compute(path, (unused, old) -> content == null ? null : Sha256.of(content)));
      changes.put(Sha256SumsFile.NAME, Sha256SumsFile.render(sums));
    }
    changes
        .entrySet()
        .removeIf(change -> Arrays.equals(change.getValue(), files.get(change.getKey())));
    return Zips.edit(original, zip, changes);
  }

  private void derive(Manifest forged) {
    changes.putAll(ManifestDerivedFiles.of(forged));
    for (RootModuleRecord configuration : forged.configurations()) {
      String path = configuration.pathOf(LockFile.NAME);
      LockFile lock = LockFile.parse(path, files.get(path));
      lock.providers()
          .forEach(
              (address, entry) ->
                  forged
                      .byVersion()
                      .packagesOf(address, entry.version())
                      .forEach(facts -> entry.hashes().addAll(facts.lockHashes())));
      changes.put(path, lock.render(forged.tool()).getBytes(UTF_8));
    }
  }
}
