package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads {@code bundle.json} as untrusted input: every path and name in it is checked. */
public final class ManifestReader {
  private static final Pattern MODULE_KEY = Pattern.compile("[\\p{L}_][^/\\\\:\\p{Cc}]*");

  private ManifestReader() {}

  public static Manifest parse(byte[] content, String name) {
    Json json = Json.parse(content, name);
    if (!json.get("format_version").isPresent()) {
      throw new Failure(name + " is not a bundle's manifest: it has no format_version.");
    }
    long format = json.get("format_version").number();
    if (format < 1 || format > Manifest.CURRENT_FORMAT) {
      throw new Failure(
          name
              + " has format version "
              + format
              + ", and this release reads versions 1 to "
              + Manifest.CURRENT_FORMAT
              + ". Use a newer release.");
    }
    try {
      Tool tool = Tool.parse(json.get("tool").string());
      List<RootModuleRecord> roots = json.get("configurations").list(ManifestReader::configuration);
      return new Manifest(
          (int) format,
          tool,
          Layout.parse(json.get("layout").string()),
          new TreeSet<>(json.get("platforms").list(platform -> Platform.parse(platform.string()))),
          json.get("packages").list(ManifestReader::record),
          json.get("requires").list(ManifestReader::facts),
          roots,
          signer(json.get("signed_by")),
          json.get("omitted").list(ManifestReader::omission),
          format == 1
              ? Format1Upgrade.modulesOf(roots, tool)
              : new BundledModules(
                  json.get("modules").list(ManifestModulesJson::module),
                  json.get("required_modules").list(ManifestModulesJson::module)),
          ManifestModulesJson.serving(json),
          new ScanSettings(
              new TreeSet<>(json.get("test_directories").list(Json::string)),
              ExternalPrefixes.of(json.get("external").list(Json::string))));
    } catch (Failure failure) {
      throw failure.problems().get(0).startsWith(name) ? failure : failure.about(name);
    }
  }

  private static ManifestPackage record(Json json) {
    String directory = json.get("directory").string();
    SortedMap<String, Sha256> files =
        map(json.get("files"), ZipEntryNames::requireNormal, Sha256::new);
    SortedMap<SignatureFileKind, String> proofs = new TreeMap<>();
    for (SignatureFileKind proof : SignatureFileKind.values()) {
      json.get("proofs")
          .get(proof.toString())
          .optionalString()
          .ifPresent(path -> proofs.put(proof, proofPath(path)));
    }
    return new ManifestPackage(
        facts(json),
        new PackageLocation(
            Layout.parse(json.get("layout").string()),
            directory.isEmpty() ? "" : ZipEntryNames.requireNormal(directory),
            files,
            new TreeSet<>(json.get("executables").list(Json::string))),
        proofs);
  }

  private static String proofPath(String path) {
    if (!ZipEntryNames.requireNormal(path).startsWith("signatures/")) {
      throw new Failure("The proof " + MessageText.quote(path) + " is not under signatures/.");
    }
    return path;
  }

  private static PackageMetadata facts(Json json) {
    String address = json.get("address").string();
    CoreOrProvider product =
        json.get("kind").string().equals("core")
            ? Tool.parse(address)
            : ProviderAddress.parseCanonical(address);
    PackageId id =
        new PackageId(
            product,
            Version.parse(json.get("version").string()),
            Platform.parse(json.get("platform").string()));
    Json hashes = json.get("hashes");
    return new PackageMetadata(
        id,
        json.get("filename").string(),
        json.get("size").number(),
        json.get("unpacked_size").number(),
        new Sha256(hashes.get("sha256").string()),
        hash(hashes.get("h1")),
        hash(hashes.get("zip_h1")),
        new TreeSet<>(json.get("lock_hashes").list(ManifestReader::hash)),
        Constraints.parse(json.get("constraints").string()),
        json.get("origin").string(),
        TrustLevel.parse(json.get("trust").string()),
        signer(json.get("signer")));
  }

  private static String hash(Json json) {
    return LockFile.checkHash(json.string());
  }

  private static @Nullable Signer signer(Json json) {
    return json.isPresent()
        ? new Signer(json.get("fingerprint").string(), json.get("name").string())
        : null;
  }

  private static RootModuleRecord configuration(Json json) {
    return new RootModuleRecord(
        ZipEntryNames.requireNormal(json.get("name").string()),
        map(json.get("providers"), ProviderAddress::parseCanonical, Version::parse),
        json.get("modules").list(ManifestReader::module),
        !json.get("module_copies").isPresent() || json.get("module_copies").isTrue(),
        new TreeSet<>(json.get("external").list(Json::string)));
  }

  private static OmittedRoot omission(Json json) {
    return new OmittedRoot(json.get("name").string(), json.get("reason").string());
  }

  private static ResolvedModuleCall module(Json json) {
    String key = json.get("key").string();
    if (!MODULE_KEY.matcher(key).matches()) {
      throw new Failure(MessageText.quote(key) + " is not a module key.");
    }
    return new ResolvedModuleCall(
        key,
        json.get("source").string(),
        json.get("version").optionalString().orElse(null),
        json.get("directory").string(),
        json.get("commit").optionalString().map(ManifestReader::commit).orElse(null),
        json.get("hash").optionalString().map(LockFile::checkHash).orElse(null),
        map(json.get("providers"), ProviderAddress::parseCanonical, Constraints::parse));
  }

  static String commit(String text) {
    if (!ResolvedModuleCall.isCommit(text)) {
      throw new Failure(MessageText.quote(text) + " is not a commit.");
    }
    return text;
  }

  private static <K, V> SortedMap<K, V> map(
      Json object, Function<String, K> key, Function<String, V> value) {
    SortedMap<K, V> map = new TreeMap<>();
    object
        .members()
        .forEach((name, member) -> map.put(key.apply(name), value.apply(member.string())));
    return map;
  }
}
