package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The JSON files that make a packed {@code plugins/} directory a network mirror. */
public final class MirrorIndexes {
  public static final String INDEX = "index.json";

  private MirrorIndexes() {}

  /** Each version's file comes before its provider's index, the order in which to publish them. */
  public static Map<String, byte[]> of(List<PackageRecord> packages) {
    Map<String, Map<String, Map<String, Object>>> providers = new TreeMap<>();
    for (PackageRecord record : packages) {
      PackageId id = record.id();
      if (record.placement().layout() == Layout.PACKED) {
        providers
            .computeIfAbsent(record.placement().directory(), unused -> new TreeMap<>())
            .computeIfAbsent(id.version().toString(), unused -> new TreeMap<>())
            .put(
                id.platform().toString(),
                JsonWriter.object("hashes", List.of(record.facts().zipH1()), "url", id.zipName()));
      }
    }
    Map<String, byte[]> files = new LinkedHashMap<>();
    providers.forEach(
        (directory, versions) -> {
          Map<String, Object> index = new TreeMap<>();
          versions.forEach(
              (version, archives) -> {
                files.put(
                    directory + "/" + version + ".json",
                    JsonWriter.pretty(Map.of("archives", archives)));
                index.put(version, Map.of());
              });
          files.put(directory + "/" + INDEX, JsonWriter.pretty(Map.of("versions", index)));
        });
    return files;
  }

  /** Our index, plus the entries of one that another tool wrote. Ours win where both have one. */
  public static byte[] merge(byte[] ours, byte[] existing, String name) {
    Json theirs = Json.parse(existing, name);
    Map<String, Object> merged = new TreeMap<>();
    Json.parse(ours, name)
        .members()
        .forEach(
            (section, entries) -> {
              Map<String, Json> all = new TreeMap<>(theirs.get(section).members());
              all.putAll(entries.members());
              merged.put(section, all);
            });
    return JsonWriter.pretty(merged);
  }
}
