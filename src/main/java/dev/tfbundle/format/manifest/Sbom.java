package dev.tfbundle.format.manifest;

import static dev.tfbundle.support.json.JsonWriter.object;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.support.ClasspathResources;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A manifest as a CycloneDX 1.6 document. It has no time or serial number, so it is repeatable. */
public final class Sbom {
  private Sbom() {}

  /** With no licences, which only the bundle's files can tell. */
  public static Map<String, Object> of(Manifest manifest) {
    return of(manifest, Licences.UNKNOWN);
  }

  public static Map<String, Object> of(Manifest manifest, Licences licences) {
    List<Object> components = new ArrayList<>();
    manifest.packages().stream()
        .map(ManifestPackage::facts)
        .distinct()
        .forEach(facts -> components.add(component(facts, licences)));
    for (RootModuleRecord configuration : manifest.configurations()) {
      configuration
          .downloadedModules()
          .forEach(module -> components.add(component(configuration, module, licences)));
    }
    new CalledModulePackages(manifest)
        .uncalled(manifest.modules().stored())
        .forEach(module -> components.add(component(module, licences)));
    Object tool =
        object(
            "type",
            "application",
            "name",
            "bundle",
            "version",
            ClasspathResources.programVersion());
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

  private static Object component(PackageMetadata facts, Licences licences) {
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
        "licenses",
        licenses(licences.packages().get(id)),
        "purl",
        SbomPackageUrls.of(facts),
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

  private static Object component(
      RootModuleRecord configuration, ResolvedModuleCall module, Licences licences) {
    return object(
        "type",
        "library",
        "bom-ref",
        configuration.pathOf(module.key()),
        "name",
        module.source(),
        "version",
        module.revision().isEmpty() ? null : module.revision(),
        "licenses",
        licenses(licences.modules().get(requireNonNull(module.hash()))),
        "purl",
        SbomPackageUrls.ofModule(module.source(), module.version(), module.commit()),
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

  private static Object component(ModulePackage module, Licences licences) {
    return object(
        "type",
        "library",
        "bom-ref",
        String.join(
            "/", module.address() + "@" + module.revision(), module.hash(), module.subdirectory()),
        "name",
        module.address(),
        "version",
        module.revision().isEmpty() ? null : module.revision(),
        "licenses",
        licenses(licences.modules().get(module.hash())),
        "purl",
        SbomPackageUrls.ofModule(module.address(), module.version(), module.commit()),
        "properties",
        properties(object("h1", module.hash(), "commit", module.commit())));
  }

  private static @Nullable Object licenses(@Nullable List<Licences.File> files) {
    if (files == null || files.isEmpty()) {
      return null;
    }
    return files.stream()
        .map(
            file ->
                file.spdxId() == null
                    ? object("name", "See the file " + file.name())
                    : object("id", file.spdxId()))
        .distinct()
        .map(license -> object("license", license))
        .toList();
  }

  private static List<Map<String, Object>> properties(Map<String, Object> values) {
    return values.entrySet().stream()
        .map(
            value ->
                object("name", "bundle:" + value.getKey(), "value", value.getValue().toString()))
        .toList();
  }
}
