package dev.tfbundle.format.manifest;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.support.Resources;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A manifest as a CycloneDX 1.6 document. It has no time or serial number, so it is repeatable. */
public final class Sbom {
  private Sbom() {}

  public static Map<String, Object> of(Manifest manifest) {
    List<Object> components = new ArrayList<>();
    manifest.packages().stream()
        .map(PackageRecord::facts)
        .distinct()
        .forEach(facts -> components.add(component(facts)));
    for (ConfigurationRecord configuration : manifest.configurations()) {
      configuration
          .downloadedModules()
          .forEach(module -> components.add(component(configuration, module)));
    }
    Object tool =
        object("type", "application", "name", "bundle", "version", Resources.programVersion());
    return object(
        "bomFormat",
        "CycloneDX",
        "specVersion",
        "1.6",
        "version",
        1,
        "metadata",
        object("tools", object("components", List.of(tool))),
        "components",
        components);
  }

  private static Object component(PackageFacts facts) {
    PackageId id = facts.id();
    Signer signer = facts.signer();
    return object(
        "type",
        "application",
        "bom-ref",
        id.product() + "@" + id.version() + "/" + id.platform(),
        "name",
        id.product(),
        "version",
        id.version(),
        "hashes",
        List.of(object("alg", "SHA-256", "content", facts.sha256())),
        "properties",
        properties(
            object(
                "platform",
                id.platform(),
                "h1",
                facts.h1(),
                "origin",
                facts.origin(),
                "trust",
                facts.trust(),
                "signer",
                signer == null ? null : signer.fingerprint())));
  }

  private static Object component(ConfigurationRecord configuration, ModuleRecord module) {
    return object(
        "type",
        "library",
        "bom-ref",
        configuration.pathOf(module.key()),
        "name",
        module.source(),
        "version",
        module.revision().isEmpty() ? null : module.revision(),
        "properties",
        properties(
            object(
                "configuration",
                configuration.name(),
                "h1",
                module.hash(),
                "commit",
                module.commit())));
  }

  private static List<Map<String, Object>> properties(Map<String, Object> values) {
    return values.entrySet().stream()
        .map(
            value ->
                object("name", "bundle:" + value.getKey(), "value", value.getValue().toString()))
        .toList();
  }
}
