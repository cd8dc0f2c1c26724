package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The JSON files that make a packed {@code plugins/} directory a network mirror. */
public final class MirrorIndexes {
  public static final String INDEX = "index.json";

  private MirrorIndexes() {}

  /** One zip in a provider's directory, with its h1 hash and its URL relative to there. */
  public record Archive(PackageId id, String hash, String url) {}

  /** The indexes of the packed providers, by path. */
  public static Map<String, byte[]> of(List<ManifestPackage> packages) {
    Map<String, List<Archive>> providers = new TreeMap<>();
    for (ManifestPackage record : packages) {
      if (record.placement().layout() == Layout.PACKED) {
        providers
            .computeIfAbsent(record.placement().directory(), unused -> new ArrayList<>())
            .add(new Archive(record.id(), record.facts().zipH1(), record.id().zipName()));
      }
    }
    Map<String, byte[]> files = new LinkedHashMap<>();
    providers.forEach(
        (directory, archives) ->
            documents(directory, archives)
                .forEach((path, document) -> files.put(path, JsonWriter.pretty(document))));
    return files;
  }

  /**
   * One provider's, by path. Each version's comes before the index, the order in which to publish
   * them.
   */
  public static Map<String, Object> documents(String directory, List<Archive> archives) {
    Map<String, Map<String, Object>> versions = new TreeMap<>();
    for (Archive archive : archives) {
      versions
          .computeIfAbsent(archive.id.version().toString(), unused -> new TreeMap<>())
          .put(
              archive.id.platform().toString(),
              JsonWriter.object("hashes", List.of(archive.hash), "url", archive.url));
    }
    Map<String, Object> documents = new LinkedHashMap<>();
    Map<String, Object> index = new TreeMap<>();
    versions.forEach(
        (version, platforms) -> {
          documents.put(directory + "/" + version + ".json", Map.of("archives", platforms));
          index.put(version, Map.of());
        });
    documents.put(directory + "/" + INDEX, Map.of("versions", index));
    return documents;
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
