package dev.tfbundle.format.manifest;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.terraform.model.PackageId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What differs between two bundles. A delta counts as holding what it relies on. */
public record ManifestDiff(List<Part> added, List<Part> removed, List<Change> changed) {
  /**
   * A package or a module. {@code place} is a platform, a root module and the call in it, or empty
   * for a module that nothing calls.
   */
  public record Part(
      String kind,
      String address,
      String version,
      String place,
      String hash,
      String signer,
      String trust) {}

  /** One part that has the same name in both, and not the same content or signer. */
  public record Change(Part before, Part after) {}

  public static ManifestDiff between(Manifest older, Manifest newer) {
    Map<List<String>, Part> before = parts(older);
    ManifestDiff diff = new ManifestDiff(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    parts(newer)
        .forEach(
            (name, after) -> {
              Part earlier = before.remove(name);
              if (earlier == null) {
                diff.added.add(after);
              } else if (!earlier.equals(after)) {
                diff.changed.add(new Change(earlier, after));
              }
            });
    diff.removed.addAll(before.values());
    return diff;
  }

  private static Map<List<String>, Part> parts(Manifest manifest) {
    List<Part> parts = new ArrayList<>();
    for (PackageMetadata facts : manifest.selected().values()) {
      PackageId id = facts.id();
      parts.add(
          new Part(
              id.isCore() ? "core" : "provider",
              id.product().toString(),
              id.version().toString(),
              id.platform().toString(),
              facts.sha256().zh(),
              facts.fingerprint(),
              facts.trust().toString()));
    }
    for (RootModuleRecord configuration : manifest.configurations()) {
      for (ResolvedModuleCall module : configuration.downloadedModules()) {
        String call = configuration.name() + ":" + module.key();
        parts.add(
            new Part(
                "module",
                module.source(),
                module.revision(),
                call,
                requireNonNull(module.hash()),
                "",
                ""));
      }
    }
    for (ModulePackage module :
        new CalledModulePackages(manifest).uncalled(manifest.modules().all())) {
      parts.add(new Part("module", module.address(), module.revision(), "", module.hash(), "", ""));
    }
    Map<List<String>, Part> byName = new LinkedHashMap<>();
    for (Part part : parts) {
      // A directory may hold several contents of one archive, and only their hashes tell them
      // apart.
      List<String> name = List.of(part.address, part.version, part.place);
      byName.put(
          byName.containsKey(name)
              ? List.of(part.address, part.version, part.place, part.hash)
              : name,
          part);
    }
    return byName;
  }
}
