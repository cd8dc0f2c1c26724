package dev.tfbundle.site.relock;

import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What {@code lock} did, or would do, for one root module.
 *
 * @param core the bundled one that it runs with
 * @param isCertain false if some of its code could not be known, and may need more
 * @param neededToActivate whether a checked root module needs {@code lock} to work with {@code
 *     activate.sh}
 * @param neededForReadOnly the same for {@code init -lockfile=readonly}
 */
public record LockResult(
    Path directory,
    LockFile lock,
    boolean changed,
    int modulesFromBundle,
    @Nullable Core core,
    boolean isCertain,
    boolean neededToActivate,
    boolean neededForReadOnly,
    SortedSet<String> external) {
  public Map<ProviderAddress, Version> versions() {
    Map<ProviderAddress, Version> versions = new TreeMap<>();
    lock.providers().forEach((address, entry) -> versions.put(address, entry.version()));
    return versions;
  }
}
