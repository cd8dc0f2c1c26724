package dev.tfbundle.format.manifest;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/** The members that format 2 adds to {@code bundle.json}, written and read. */
public final class ManifestModulesJson {
  // What git allows in a ref's name, less what would need escaping on its way to a client.
  private static final Pattern REF_NAME = Pattern.compile("|refs/[^\\s\\p{Cc}~^:?*\\[\\\\]+");

  private ManifestModulesJson() {}

  public static Map<String, Object> of(ModulePackage module) {
    Map<String, Object> refs = new TreeMap<>();
    module.refs().forEach((spelled, ref) -> refs.put(spelled, of(ref)));
    return object(
        "address",
        module.address(),
        "version",
        module.version(),
        "commit",
        module.commit(),
        "hash",
        module.hash(),
        "subdirectory",
        module.subdirectory(),
        "zip",
        of(module.zip()),
        "refs",
        refs,
        "git",
        module.git().stream().map(ManifestModulesJson::of).toList(),
        "lfs",
        module.usesLfs());
  }

  public static Map<String, Object> of(GitRef ref) {
    return object(
        "name", ref.fullName(), "tags", ref.tags().stream().map(ByteString::base64).toList());
  }

  public static Map<String, Object> of(GitCommit commit) {
    return object(
        "url",
        commit.url(),
        "path",
        commit.path(),
        "commit",
        commit.commit(),
        "pack",
        of(commit.pack()));
  }

  private static @Nullable Map<String, Object> of(@Nullable StoredModuleFile file) {
    return file == null
        ? null
        : object("path", file.path(), "sha256", file.sha256(), "size", file.size());
  }

  static ModulePackage module(Json json) {
    SortedMap<String, GitRef> refs = new TreeMap<>();
    json.get("refs").members().forEach((spelled, ref) -> refs.put(spelled, ref(ref)));
    return new ModulePackage(
        json.get("address").string(),
        json.get("version").optionalString().orElse(null),
        json.get("commit").optionalString().map(ManifestReader::commit).orElse(null),
        LockFile.checkHash(json.get("hash").string()),
        inside(json.get("subdirectory")),
        file(StoredModuleFile.Kind.ZIP, json.get("zip")),
        refs,
        json.get("git").list(ManifestModulesJson::commit),
        json.get("lfs").isTrue());
  }

  public static GitRef ref(Json json) {
    String name = json.get("name").string();
    if (!REF_NAME.matcher(name).matches()) {
      throw new Failure(MessageText.quote(name) + " is not the name of a git ref.");
    }
    return new GitRef(name, json.get("tags").list(ManifestModulesJson::bytes));
  }

  private static ByteString bytes(Json base64) {
    ByteString bytes = ByteString.decodeBase64(base64.string());
    if (bytes == null) {
      throw new Failure("A git tag is not in Base64.");
    }
    return bytes;
  }

  public static GitCommit commit(Json json) {
    return new GitCommit(
        json.get("url").string(),
        inside(json.get("path")),
        ManifestReader.commit(json.get("commit").string()),
        file(StoredModuleFile.Kind.PACK, json.get("pack")));
  }

  private static String inside(Json path) {
    return path.string().isEmpty() ? "" : ZipEntryNames.requireNormal(path.string());
  }

  private static StoredModuleFile file(StoredModuleFile.Kind kind, Json json) {
    return new StoredModuleFile(
        kind, new Sha256(json.get("sha256").string()), json.get("size").number());
  }

  static RegistryMetadata serving(Json manifest) {
    SortedMap<ProviderAddress, SortedMap<Version, List<String>>> protocols = new TreeMap<>();
    SortedMap<Hostname, SortedMap<String, String>> byHost = new TreeMap<>();
    for (Map.Entry<String, Json> provider : manifest.get("protocols").members().entrySet()) {
      SortedMap<Version, List<String>> versions = new TreeMap<>();
      provider
          .getValue()
          .members()
          .forEach(
              (version, list) -> versions.put(Version.parse(version), list.list(Json::string)));
      protocols.put(ProviderAddress.parseCanonical(provider.getKey()), versions);
    }
    for (Map.Entry<String, Json> entry : manifest.get("services").members().entrySet()) {
      Hostname host = Hostname.parse(entry.getKey());
      SortedMap<String, String> urls = new TreeMap<>();
      entry.getValue().members().forEach((id, url) -> urls.put(id, url.string()));
      if (!urls.values().stream().allMatch(url -> RegistryMetadata.isOnHost(host, url))) {
        throw new Failure("A service of " + host + " is not an HTTPS URL on that host.");
      }
      byHost.put(host, urls);
    }
    return new RegistryMetadata(protocols, byHost);
  }
}
