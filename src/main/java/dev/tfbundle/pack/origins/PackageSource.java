package dev.tfbundle.pack.origins;

import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import java.util.Optional;
import java.util.SortedSet;

/** Lists versions and describes packages, without downloading any. Thread-safe. */
public interface PackageSource {
  /** Nothing if this source does not have the product. */
  Optional<VersionList> list(CoreOrProvider product);

  /** Nothing if this source does not have that version for that platform. */
  Optional<AvailablePackage> describe(PackageId id);

  /** Where it looks, for messages. */
  String name();

  /** The platforms of a release, which some sources must be asked for. Used to explain errors. */
  default SortedSet<Platform> platforms(CoreOrProvider product, VersionList.Release release) {
    return release.platforms();
  }
}
