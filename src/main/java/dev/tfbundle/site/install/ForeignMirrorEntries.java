package dev.tfbundle.site.install;

import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** Keeps what another tool wrote into the mirror's indexes. */
record ForeignMirrorEntries(InstallDirectory target, Set<String> ours) {
  private static final Pattern INDEX = Pattern.compile("plugins(?:/[^/]+){4}[.]json");

  static boolean isIndex(String path) {
    return INDEX.matcher(path).matches();
  }

  byte[] addTo(String path, byte[] content) {
    Map<String, Map<String, Json>> theirs = of(path);
    return theirs.isEmpty()
        ? content
        : MirrorIndexes.merge(content, JsonWriter.pretty(theirs), path);
  }

  void leaveOnlyTheirs(String path) throws IOException {
    Map<String, Map<String, Json>> theirs = of(path);
    if (theirs.isEmpty()) {
      target.remove(path);
    } else {
      target.put(path, JsonWriter.pretty(theirs));
    }
  }

  /** An entry is theirs if the file that it leads to is not ours. */
  private Map<String, Map<String, Json>> of(String path) {
    if (!isIndex(path) || !target.exists(path)) {
      return Map.of();
    }
    String directory = path.substring(0, path.lastIndexOf('/') + 1);
    boolean listsVersions = path.equals(directory + MirrorIndexes.INDEX);
    String section = listsVersions ? "versions" : "archives";
    Map<String, Json> entries = new TreeMap<>();
    try {
      Json index = Json.parse(Disk.read(target.resolve(path), Limits.DOCUMENT_BYTES), path);
      for (Map.Entry<String, Json> entry : index.get(section).members().entrySet()) {
        String file =
            listsVersions ? entry.getKey() + ".json" : entry.getValue().get("url").string();
        if (!ours.contains(directory + file)) {
          entries.put(entry.getKey(), entry.getValue());
        }
      }
    } catch (Failure damaged) {
      return Map.of();
    }
    return entries.isEmpty() ? Map.of() : Map.of(section, entries);
  }
}
