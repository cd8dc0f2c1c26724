package dev.tfbundle.site.relock;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** Judges versions by platform, since a bundle need not hold each one for all of its platforms. */
final class PlatformFit {
  private final VersionIndex bundled;
  private final Set<Platform> platforms;
  private final Platform here = Platform.ofThisMachine();

  PlatformFit(VersionIndex bundled, Manifest manifest) {
    this.bundled = bundled;
    this.platforms = manifest.platforms();
  }

  /** The newest comes last, but one that this machine can run beats any that it cannot. */
  Comparator<Version> preference(ProviderAddress address) {
    return Comparator.<Version, Boolean>comparing(
            version -> !platforms.contains(here) || platformsOf(address, version).contains(here))
        .thenComparing(Comparator.naturalOrder());
  }

  /** A sentence for each locked version that lacks some of the bundle's platforms. */
  List<String> gaps(LockFile lock) {
    List<String> gaps = new ArrayList<>();
    for (Map.Entry<ProviderAddress, LockEntry> locked : lock.providers().entrySet()) {
      Version version = locked.getValue().version();
      Set<Platform> missing = new TreeSet<>(platforms);
      missing.removeAll(platformsOf(locked.getKey(), version));
      if (!missing.isEmpty()) {
        gaps.add(
            locked.getKey()
                + " "
                + version
                + " is not bundled for "
                + Words.list(missing)
                + ", so init will fail there.");
      }
    }
    return gaps;
  }

  /** Whether init works on this machine, or on any if the bundle is not meant for this one. */
  boolean allowsInit(LockFile lock) {
    Set<Platform> wanted = new TreeSet<>(platforms.contains(here) ? Set.of(here) : platforms);
    lock.providers()
        .forEach((address, entry) -> wanted.retainAll(platformsOf(address, entry.version())));
    return !wanted.isEmpty();
  }

  private List<Platform> platformsOf(ProviderAddress address, Version version) {
    return bundled.packagesOf(address, version).stream()
        .map(facts -> facts.id().platform())
        .toList();
  }
}
