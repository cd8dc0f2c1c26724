package dev.tfbundle.pack.versions;

import dev.tfbundle.pack.origins.VersionList;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.model.VersionFilter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Picks versions from a listing, and explains why when none will do. */
final class VersionPicker {
  private static final int NEAREST_SHOWN = 5;

  private final CoreOrProvider product;
  private final VersionList listing;
  private final String sourceName;

  VersionPicker(CoreOrProvider product, VersionList listing, String sourceName) {
    this.product = product;
    this.listing = listing;
    this.sourceName = sourceName;
  }

  /** The newest {@code keep} matches; those that an earlier bundle pins come first. */
  List<VersionList.Release> pick(
      VersionFilter filter, int keep, Set<Version> pinned, Core core, Reporter reporter) {
    List<VersionList.Release> matches =
        listing.releases().stream().filter(release -> filter.allows(release.version())).toList();
    List<Version> stillAllowed =
        pinned.stream()
            .filter(filter::allows)
            .sorted(Comparator.reverseOrder())
            .limit(keep)
            .toList();
    if (!stillAllowed.isEmpty()) {
      List<VersionList.Release> kept =
          stillAllowed.stream().map(version -> release(version, "which -pin asks for")).toList();
      Version oldest = stillAllowed.get(stillAllowed.size() - 1);
      // A raised "keep" is filled from older versions only, so that no new release slips in.
      matches =
          Stream.concat(
                  kept.stream(),
                  matches.stream().filter(release -> release.version().compareTo(oldest) < 0))
              .toList();
    }
    if (matches.isEmpty()) {
      throw noMatch(filter);
    }
    List<VersionList.Release> picked = new ArrayList<>();
    List<Version> passedOver = new ArrayList<>();
    for (int i = 0; i < matches.size() && picked.size() < keep; i++) {
      VersionList.Release release = matches.get(i);
      if (core.speaks(release.protocols())) {
        picked.add(release);
      } else {
        passedOver.add(release.version());
      }
    }
    if (!passedOver.isEmpty()) {
      String reason =
          core + " speaks only plugin protocol " + String.join(" and ", core.protocols());
      if (picked.isEmpty()) {
        throw new NotFoundFailure(
            "No version that matches \""
                + filter
                + "\" can run: "
                + reason
                + ", and "
                + passedOver.get(0)
                + " needs "
                + MessageText.list(matches.get(0).protocols())
                + ". Choose other versions, or another core.");
      }
      reporter.warn(
          "Versions that this core cannot run were skipped",
          product.toString(),
          "Passed over " + product + " " + abbreviate(passedOver) + ": " + reason + ".");
    }
    return picked;
  }

  VersionList.Release release(Version version, String why) {
    for (VersionList.Release release : listing.releases()) {
      if (release.version().equals(version)) {
        return release;
      }
    }
    throw new NotFoundFailure(
        "Version "
            + version
            + ", "
            + why
            + ", is not in "
            + sourceName
            + ". "
            + nearest(Optional.of(version)));
  }

  Failure noMatch(VersionFilter filter) {
    String message =
        "No version in " + sourceName + " matches \"" + filter + "\". " + nearest(filter.anchor());
    Optional<Version> prerelease =
        listing.releases().stream()
            .map(VersionList.Release::version)
            .filter(version -> version.isPrerelease() && filter.allows(version.release()))
            .findFirst();
    if (prerelease.isPresent()) {
      message +=
          " Only a prerelease would match; to take one, name it exactly: \""
              + prerelease.get()
              + "\".";
    }
    return new NotFoundFailure(message);
  }

  private String nearest(Optional<Version> anchor) {
    List<Version> versions =
        listing.releases().stream().map(VersionList.Release::version).sorted().toList();
    int below =
        anchor
            .map(
                wanted ->
                    (int)
                        versions.stream().filter(version -> version.compareTo(wanted) < 0).count())
            .orElse(versions.size());
    int from = Math.max(0, Math.min(below - NEAREST_SHOWN / 2, versions.size() - NEAREST_SHOWN));
    return "Nearest versions: "
        + MessageText.list(versions.subList(from, Math.min(versions.size(), from + NEAREST_SHOWN)))
        + ".";
  }

  private static String abbreviate(List<Version> versions) {
    return MessageText.abridge(versions, NEAREST_SHOWN);
  }
}
