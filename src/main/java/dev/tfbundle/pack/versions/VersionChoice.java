package dev.tfbundle.pack.versions;

import dev.tfbundle.pack.origins.PackageSource;
import dev.tfbundle.pack.origins.VersionList;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.model.VersionFilter;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Predicate;

/** A version that was picked, the source that has it, and the platforms wanted of it. */
public record VersionChoice(
    PackageSource source,
    CoreOrProvider product,
    Version version,
    SortedSet<Platform> platforms,
    VersionFilter filter,
    List<String> protocols) {
  private static final int MOST_PROBED = 30;

  List<PackageId> packages() {
    return platforms.stream().map(platform -> new PackageId(product, version, platform)).toList();
  }

  /** Says what the version does have, and which version has everything that is wanted. */
  Failure lacks(Collection<Platform> missing) {
    List<VersionList.Release> releases = releases();
    Optional<VersionList.Release> listed =
        releases.stream().filter(release -> release.version().equals(version)).findFirst();
    SortedSet<Platform> present =
        new TreeSet<>(
            source.platforms(
                product,
                listed.orElseGet(
                    () -> new VersionList.Release(version, List.of(), new TreeSet<>()))));
    present.removeAll(missing);
    if (listed.isEmpty() && present.isEmpty()) {
      return new VersionPicker(product, new VersionList(releases, List.of()), source.name())
          .noMatch(Constraints.exactly(version))
          .about(product);
    }
    String message =
        product
            + " "
            + version
            + " has no package for "
            + MessageText.list(missing)
            + " in "
            + source.name()
            + ". It has: "
            + MessageText.list(present)
            + ".";
    Optional<Version> matching = newestComplete(releases, filter::allows);
    Optional<Version> any =
        matching.or(() -> newestComplete(releases, candidate -> !candidate.isPrerelease()));
    String wanted = MessageText.list(platforms);
    if (any.isPresent()) {
      String outside = matching.isPresent() ? "" : ", which is outside \"" + filter + "\"";
      message += " The newest version that has " + wanted + " is " + any.get() + outside + ".";
    } else if (!releases.isEmpty()) {
      message += " No version was found that has " + wanted + ".";
    }
    return new Failure(message);
  }

  private Optional<Version> newestComplete(
      List<VersionList.Release> releases, Predicate<Version> eligible) {
    int probed = 0;
    for (VersionList.Release release : releases) {
      // Where the listing has no platforms each version costs a request, so the search is cut
      // short.
      if (!release.version().equals(version)
          && eligible.test(release.version())
          && (!release.platforms().isEmpty() || probed++ < MOST_PROBED)
          && source.platforms(product, release).containsAll(platforms)) {
        return Optional.of(release.version());
      }
    }
    return Optional.empty();
  }

  private List<VersionList.Release> releases() {
    try {
      return source.list(product).map(VersionList::releases).orElse(List.of());
    } catch (Failure noIndex) {
      // A copy of a release site need not have an index, and the fault at hand matters more.
      return List.of();
    }
  }
}
