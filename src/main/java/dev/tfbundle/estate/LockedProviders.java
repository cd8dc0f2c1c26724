package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A root module's existing lock file, held against its needs and against real packages. */
public record LockedProviders(RootModule root, LockFile lock, String shownAs) {
  public static LockedProviders of(RootModule root, Environment environment) {
    String shownAs = environment.display(root.lockFile());
    return new LockedProviders(root, LockFile.read(root.lockFile(), shownAs), shownAs);
  }

  /** The locked version, which must still meet every constraint. */
  public Optional<Version> versionOf(ProviderAddress address, String remedy) {
    Optional<Version> locked = lock.entryFor(address).map(LockEntry::version);
    List<Need> needs = root.providers().getOrDefault(address, List.of());
    if (locked.isEmpty() || Need.pool(needs).allows(locked.get())) {
      return locked;
    }
    List<Need> against =
        needs.stream().filter(need -> !need.constraints().allows(locked.get())).toList();
    throw new Failure(
        shownAs
            + " locks "
            + address
            + " at "
            + locked.get()
            + ", which the configuration no longer allows. "
            + remedy
            + Need.describe(against));
  }

  /** The packages, all of one version, that the locked hashes do not vouch for. */
  public List<PackageFacts> strangers(ProviderAddress address, List<PackageFacts> packages) {
    Set<String> locked = hashes(address);
    List<PackageFacts> matching =
        packages.stream()
            .filter(facts -> locked.isEmpty() || !Collections.disjoint(locked, facts.ownHashes()))
            .toList();
    // A lock made on one platform vouches for the others in the same signed checksum list.
    Set<String> vouchedFor = new HashSet<>();
    matching.stream()
        .filter(facts -> facts.trust().isSigned())
        .forEach(facts -> vouchedFor.addAll(facts.lockHashes()));
    return packages.stream()
        .filter(facts -> !matching.contains(facts) && !vouchedFor.contains(facts.sha256().zh()))
        .toList();
  }

  /** The entry for these packages of one version, with the hashes that are locked already. */
  public LockEntry entryFor(ProviderAddress address, List<PackageFacts> packages) {
    return PackageFacts.lockEntry(
        packages, Need.pool(root.providers().getOrDefault(address, List.of())), hashes(address));
  }

  private Set<String> hashes(ProviderAddress address) {
    return lock.entryFor(address).<Set<String>>map(LockEntry::hashes).orElse(Set.of());
  }
}
