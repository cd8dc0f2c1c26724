package dev.tfbundle.format.manifest;

import static dev.tfbundle.support.json.JsonWriter.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Writes {@code bundle.json}. docs/reference/archive-format.md describes each member. */
public final class ManifestWriter {

  private ManifestWriter() {}

  public static byte[] bytes(Manifest manifest) {
    byte[] json = (new String(JsonWriter.pretty(toJson(manifest)), UTF_8) + "\n").getBytes(UTF_8);
    // What could not be read back must not be written.
    if (json.length > Limits.DOCUMENT_BYTES) {
      throw Limits.exceeded("The manifest of this many packages and files", Limits.DOCUMENT_BYTES);
    }
    return json;
  }

  public static Map<String, Object> toJson(Manifest manifest) {
    Map<String, Object> json =
        object(
            "format_version",
            manifest.format(),
            "tool",
            manifest.tool(),
            "layout",
            manifest.layout(),
            "platforms",
            manifest.platforms(),
            "signed_by",
            toJson(manifest.signedBy()),
            "packages",
            manifest.packages().stream().map(ManifestWriter::toJson).toList(),
            "requires",
            manifest.requires().stream().map(ManifestWriter::toJson).toList(),
            "configurations",
            manifest.configurations().stream().map(ManifestWriter::toJson).toList());
    if (manifest.format() > 1) {
      json.put(
          "modules", manifest.modules().stored().stream().map(ManifestModulesJson::of).toList());
      json.put(
          "required_modules",
          manifest.modules().required().stream().map(ManifestModulesJson::of).toList());
      json.put("protocols", manifest.serving().protocols());
      json.put("services", manifest.serving().services());
    }
    if (!manifest.code().testDirectories().isEmpty()) {
      json.put("test_directories", manifest.code().testDirectories());
    }
    if (!manifest.code().external().prefixes().isEmpty()) {
      json.put("external", manifest.code().external().prefixes());
    }
    if (!manifest.omitted().isEmpty()) {
      json.put("omitted", manifest.omitted().stream().map(ManifestWriter::toJson).toList());
    }
    return json;
  }

  public static Map<String, Object> toJson(OmittedRoot omission) {
    return object("name", omission.name(), "reason", SecretMasker.scrub(omission.reason()));
  }

  private static Map<String, Object> toJson(ManifestPackage record) {
    Map<String, Object> json = toJson(record.facts());
    PackageLocation placement = record.placement();
    json.putAll(
        object(
            "layout",
            placement.layout(),
            "directory",
            placement.directory(),
            "files",
            placement.files(),
            "executables",
            placement.executables().isEmpty() ? null : placement.executables(),
            "proofs",
            record.proofs()));
    return json;
  }

  private static Map<String, Object> toJson(PackageMetadata facts) {
    Map<String, Object> json = toJson(facts.id());
    json.putAll(
        object(
            "constraints",
            facts.constraints(),
            "filename",
            facts.fileName(),
            "size",
            facts.size(),
            "unpacked_size",
            facts.unpackedSize(),
            "hashes",
            object("sha256", facts.sha256(), "h1", facts.h1(), "zip_h1", facts.zipH1()),
            "lock_hashes",
            facts.lockHashes(),
            "origin",
            facts.origin(),
            "trust",
            facts.trust(),
            "signer",
            toJson(facts.signer())));
    return json;
  }

  public static Map<String, Object> toJson(PackageId id) {
    return object(
        "kind",
        id.isCore() ? "core" : "provider",
        "address",
        id.product(),
        "version",
        id.version(),
        "platform",
        id.platform());
  }

  public static @Nullable Map<String, Object> toJson(@Nullable Signer signer) {
    return signer == null
        ? null
        : object("fingerprint", signer.fingerprint(), "name", signer.name());
  }

  public static Map<String, Object> toJson(RootModuleRecord configuration) {
    return object(
        "name",
        configuration.name(),
        "providers",
        configuration.providers(),
        "module_copies",
        configuration.hasCopies() ? null : false,
        "external",
        configuration.external().isEmpty() ? null : configuration.external(),
        "modules",
        configuration.modules().stream().map(ManifestWriter::toJson).toList());
  }

  private static Map<String, Object> toJson(ResolvedModuleCall module) {
    return object(
        "key",
        module.key(),
        "source",
        module.source(),
        "version",
        module.version(),
        "directory",
        module.directory(),
        "commit",
        module.commit(),
        "hash",
        module.hash(),
        "providers",
        module.providers());
  }
}
