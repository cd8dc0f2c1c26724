package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.LooseVersion;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.modulesource.ModuleSourceParser;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What to take out of a directory: the named versions, or with none named all of them, less the
 * {@code newest} of each (0 for none) and less what is needed.
 */
public record RemovalRequest(
    List<String> names,
    int newest,
    Set<PackageId> neededPackages,
    Set<ModulePackage> neededModules) {
  private static final int SHORTEST_COMMIT = 7;

  /** The versions that go, and the names that fit nothing or are held back. */
  record Choice(
      List<PackageId> packages,
      List<ModulePackage> modules,
      List<String> unknown,
      List<String> held) {}

  Choice chooseFrom(Manifest manifest, List<ModulePackage> modules) {
    List<PackageId> ids = manifest.packages().stream().map(ManifestPackage::id).distinct().toList();
    Set<ModuleId> needed = ModulePackage.idsOf(neededModules);
    List<PackageId> freeIds =
        ids.stream().filter(id -> !neededPackages.contains(id) && !isAmongNewest(id, ids)).toList();
    List<ModulePackage> freeModules =
        modules.stream()
            .filter(
                module -> !needed.contains(module.id()) && !isAmongNewest(newest, module, modules))
            .toList();
    if (names.isEmpty()) {
      return new Choice(freeIds, freeModules, List.of(), List.of());
    }
    Set<Object> named = new HashSet<>();
    List<String> unknown = new ArrayList<>();
    List<String> held = new ArrayList<>();
    for (String text : names) {
      Name name = Name.parse(text, manifest.tool());
      Set<Object> fitting = new HashSet<>();
      ids.stream().filter(name::fits).forEach(fitting::add);
      modules.stream().filter(name::fits).forEach(fitting::add);
      if (fitting.isEmpty()) {
        unknown.add(text);
      } else if (!fitting.stream()
          .allMatch(each -> freeIds.contains(each) || freeModules.contains(each))) {
        held.add(text);
      }
      named.addAll(fitting);
    }
    return new Choice(
        freeIds.stream().filter(named::contains).toList(),
        freeModules.stream().filter(named::contains).toList(),
        unknown,
        held);
  }

  /** Each platform counts on its own, so that none loses its only version. */
  private boolean isAmongNewest(PackageId id, List<PackageId> all) {
    return all.stream()
            .filter(
                other ->
                    other.product().equals(id.product()) && other.platform().equals(id.platform()))
            .map(PackageId::version)
            // A prerelease never takes the place of a stable version.
            .filter(
                other ->
                    other.compareTo(id.version()) > 0
                        && (!other.isPrerelease() || id.version().isPrerelease()))
            .count()
        < newest;
  }

  /** A commit or an archive with no version has no known age, and so may be the newest. */
  public static boolean isAmongNewest(int newest, ModulePackage module, List<ModulePackage> all) {
    LooseVersion version = versionOf(module).orElse(null);
    if (version == null) {
      return newest > 0;
    }
    return all.stream()
            .filter(other -> other.address().equals(module.address()))
            .flatMap(other -> versionOf(other).stream())
            .filter(
                other ->
                    other.compareTo(version) > 0
                        && (!other.isPrerelease() || version.isPrerelease()))
            .map(LooseVersion::normalised)
            .distinct()
            .count()
        < newest;
  }

  /** A git source's is its highest ref that reads like v1.2. */
  private static Optional<LooseVersion> versionOf(ModulePackage module) {
    Stream<String> spellings =
        module.version() != null
            ? Stream.of(module.version())
            : module.refs().keySet().stream().filter(ref -> ref.contains("."));
    return spellings
        .flatMap(text -> LooseVersion.tryParse(text).stream())
        .max(Comparator.naturalOrder());
  }

  /** NAME@VERSION, with every address that NAME may stand for. */
  private record Name(Set<String> addresses, String version) {
    static Name parse(String text, Tool tool) {
      int at = text.lastIndexOf('@');
      if (at < 1 || at == text.length() - 1) {
        throw new Failure(
            MessageText.quote(text) + " is not NAME@VERSION, such as hashicorp/aws@5.1.0.");
      }
      String name = text.substring(0, at);
      Set<String> addresses = new HashSet<>(Set.of(name));
      IgnoredFailures.ifValid(() -> Tool.parse(name).toString()).ifPresent(addresses::add);
      IgnoredFailures.ifValid(() -> ProviderAddress.parseLegacy(name, tool).toString())
          .ifPresent(addresses::add);
      IgnoredFailures.ifValid(() -> ModuleSourceParser.parse(name, tool).packageAddress())
          .ifPresent(addresses::add);
      return new Name(addresses, text.substring(at + 1));
    }

    boolean fits(PackageId id) {
      return addresses.contains(id.product().toString())
          && Version.tryParse(version).equals(Optional.of(id.version()));
    }

    boolean fits(ModulePackage module) {
      String commit = requireNonNullElse(module.commit(), "");
      return addresses.contains(module.address())
          && (version.equals(module.version())
              || version.equals(module.hash())
              || module.refs().containsKey(version)
              || (version.length() >= SHORTEST_COMMIT && commit.startsWith(version)));
    }
  }
}
