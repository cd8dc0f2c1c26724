package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** {@code modules.json}, which tells {@code init} that the modules are already installed. */
public final class TerraformModulesJson {
  public static final String NAME = "modules.json";
  public static final String PATH = ResolvedModuleCall.INSTALL_DIRECTORY + "/" + NAME;

  /** Starts the key of a package that Terragrunt fetches. No module call has such a name. */
  public static final String TERRAGRUNT_PREFIX = "terragrunt+";

  private TerraformModulesJson() {}

  public static byte[] render(List<ResolvedModuleCall> modules) {
    List<Object> records =
        new ArrayList<>(List.of(JsonWriter.object("Key", "", "Source", "", "Dir", ".")));
    List<ResolvedModuleCall> sorted = new ArrayList<>(modules);
    sorted.removeIf(module -> module.key().startsWith(TERRAGRUNT_PREFIX));
    sorted.sort(Comparator.comparing(ResolvedModuleCall::key, ZipEntryNames.BYTE_ORDER));
    for (ResolvedModuleCall module : sorted) {
      records.add(
          JsonWriter.object(
              "Key",
              module.key(),
              "Source",
              module.source(),
              "Version",
              module.version(),
              "Dir",
              module.directory()));
    }
    return JsonWriter.compact(Map.of("Modules", records));
  }

  /** The modules in such a file, by key; none if it does not exist. */
  public static Map<String, ResolvedModuleCall> read(Path file) {
    Map<String, ResolvedModuleCall> modules = new HashMap<>();
    if (Files.exists(file)) {
      for (Json json :
          Json.parse(Disk.read(file, Limits.DOCUMENT_BYTES), file.toString())
              .get("Modules")
              .list()) {
        String key = json.get("Key").string();
        modules.put(
            key,
            new ResolvedModuleCall(
                key,
                json.get("Source").string(),
                json.get("Version").optionalString().orElse(null),
                json.get("Dir").string(),
                null,
                null,
                new TreeMap<>()));
      }
    }
    return modules;
  }
}
