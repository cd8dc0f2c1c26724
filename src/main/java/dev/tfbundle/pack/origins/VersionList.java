package dev.tfbundle.pack.origins;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** A product's versions, and what its registry wants the user told. */
public record VersionList(List<Release> releases, List<String> warnings) {
  /** One version. Protocols and platforms are empty where the source does not say. */
  public record Release(Version version, List<String> protocols, SortedSet<Platform> platforms) {}

  /** Newest first, with the platforms of a repeated version pooled. */
  public VersionList {
    Map<Version, Release> merged = new TreeMap<>(Comparator.reverseOrder());
    for (Release release : releases) {
      merged.merge(
          release.version,
          release,
          (first, second) -> {
            SortedSet<Platform> platforms = new TreeSet<>(first.platforms);
            platforms.addAll(second.platforms);
            return new Release(
                first.version,
                first.protocols.isEmpty() ? second.protocols : first.protocols,
                platforms);
          });
    }
    releases = List.copyOf(merged.values());
  }

  static Optional<VersionList> of(Collection<PackageId> packages) {
    List<Release> releases =
        packages.stream()
            .map(id -> new Release(id.version(), List.of(), new TreeSet<>(List.of(id.platform()))))
            .toList();
    return releases.isEmpty()
        ? Optional.empty()
        : Optional.of(new VersionList(releases, List.of()));
  }

  /** Reads the registry protocol's form. A version or platform that does not parse is skipped. */
  static VersionList fromJson(Json reply) {
    List<Release> releases = new ArrayList<>();
    for (Json entry : reply.get("versions").list()) {
      Optional<Version> version = Version.tryParse(entry.get("version").string());
      if (version.isPresent()) {
        List<String> protocols = entry.get("protocols").list(Json::string);
        releases.add(new Release(version.get(), protocols, platforms(entry.get("platforms"))));
      }
    }
    return new VersionList(
        releases, reply.get("warnings").list(warning -> SecretMasker.scrub(warning.string())));
  }

  static SortedSet<Platform> platforms(Json builds) {
    TreeSet<Platform> platforms = new TreeSet<>();
    for (Json build : builds.list()) {
      String os = build.get("os").optionalString().orElse("");
      String arch = build.get("arch").optionalString().orElse("");
      Platform.tryParse(os + "_" + arch).ifPresent(platforms::add);
    }
    return platforms;
  }

  Map<String, Object> toJson() {
    List<Object> versions = new ArrayList<>();
    for (Release release : releases) {
      List<Map<String, Object>> builds =
          release.platforms.stream()
              .map(platform -> object("os", platform.os(), "arch", platform.arch()))
              .toList();
      versions.add(
          object("version", release.version, "protocols", release.protocols, "platforms", builds));
    }
    return object("warnings", warnings, "versions", versions);
  }
}
