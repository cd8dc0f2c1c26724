package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ProviderNeed;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * A root module's existing lock file, held against its needs and against real packages.
 *
 * @param onlyLocked the providers that the lock file names and the code does not, which is usually
 *     because the state still has their resources
 * @param inState those of them that local state names, and that {@code init} will therefore install
 * @param external the entries of external providers, which are kept as they are
 */
public record LockedProviders(
    RootModule root,
    LockFile lock,
    String shownAs,
    SortedMap<ProviderAddress, Version> onlyLocked,
    Set<ProviderAddress> inState,
    SortedMap<ProviderAddress, LockEntry> external) {
  public static LockedProviders of(RootModule root, Tool tool, Environment environment) {
    String shownAs = environment.display(root.lockFile());
    LockFile lock = LockFile.read(root.lockFile(), shownAs);
    SortedMap<ProviderAddress, Version> onlyLocked = new TreeMap<>();
    SortedMap<ProviderAddress, LockEntry> external = new TreeMap<>();
    lock.providers()
        .forEach(
            (address, entry) -> {
              if (root.external().prefixes().covers(address) && !isOfOtherTool(address, tool)) {
                external.put(address, entry);
              } else if (!root.providers().containsKey(address) && !isOfOtherTool(address, tool)) {
                onlyLocked.put(address, entry.version());
              }
            });
    return new LockedProviders(
        root,
        lock,
        shownAs,
        onlyLocked,
        LocalStateProviders.naming(root.directory(), onlyLocked.keySet()),
        external);
  }

  /** What a folder's lock file fixes, before its code is read. Nothing if the file has a fault. */
  public static Map<ProviderAddress, Version> versionsIn(Path directory, ScanOptions options) {
    Map<ProviderAddress, Version> versions = new TreeMap<>();
    IgnoredFailures.ifReadable(() -> LockFile.read(directory.resolve(LockFile.NAME), LockFile.NAME))
        .ifPresent(
            lock ->
                lock.providers()
                    .forEach((address, entry) -> versions.put(address, entry.version())));
    versions
        .keySet()
        .removeIf(
            address ->
                options.external().covers(address) || isOfOtherTool(address, options.tool()));
    return versions;
  }

  /**
   * As for {@code -upgrade}: no version or hash is kept, and a lock file with a fault is replaced.
   */
  public static LockedProviders upgrading(RootModule root, Tool tool, Environment environment) {
    Optional<LockedProviders> sound = IgnoredFailures.ifValid(() -> of(root, tool, environment));
    return new LockedProviders(
        root,
        new LockFile(new TreeMap<>()),
        LockFile.NAME,
        sound.map(LockedProviders::onlyLocked).orElseGet(TreeMap::new),
        sound.map(LockedProviders::inState).orElse(Set.of()),
        sound.map(LockedProviders::external).orElseGet(TreeMap::new));
  }

  /** A lock file of bundled providers, with the external ones' entries put back. */
  public LockFile withExternal(LockFile bundled) {
    SortedMap<ProviderAddress, LockEntry> all = new TreeMap<>(external);
    all.putAll(bundled.providers());
    return new LockFile(all);
  }

  /** Only its own server can say what belongs in an external provider's entry. */
  public void warnOfUnlockedExternal(Reporter reporter) {
    List<ProviderAddress> unlocked =
        root.external().providers().stream()
            .filter(address -> !external.containsKey(address))
            .toList();
    if (!unlocked.isEmpty()) {
      reporter.warn(
          "An external provider is not in the lock file",
          root.name(),
          root.name()
              + ": no lock file has the external "
              + MessageText.list(unlocked)
              + ". So init must add it, and will fail with -lockfile=readonly.");
    }
  }

  /** Such an entry is left from a run of the other tool, and says nothing of the state. */
  private static boolean isOfOtherTool(ProviderAddress address, Tool tool) {
    return Stream.of(Tool.values())
        .anyMatch(other -> other != tool && other.defaultHost().equals(address.host()));
  }

  /** All that {@code init} will install, and the places that ask for each. */
  public SortedMap<ProviderAddress, List<ProviderNeed>> needs() {
    SortedMap<ProviderAddress, List<ProviderNeed>> needs = new TreeMap<>(root.providers());
    SourcePosition state =
        new SourcePosition(new SourceFile(root.name() + "/terraform.tfstate", "", true), 0);
    inState.forEach(
        address -> needs.put(address, List.of(new ProviderNeed(state, Constraints.ANY))));
    return needs;
  }

  /** The locked version, which must still meet every constraint. */
  public Optional<Version> versionOf(ProviderAddress address, String remedy) {
    Optional<Version> locked = lock.entryFor(address).map(LockEntry::version);
    List<ProviderNeed> needs = root.providers().getOrDefault(address, List.of());
    if (locked.isEmpty() || ProviderNeed.pool(needs).allows(locked.get())) {
      return locked;
    }
    List<ProviderNeed> against =
        needs.stream().filter(need -> !need.constraints().allows(locked.get())).toList();
    throw new Failure(
        shownAs
            + " locks "
            + address
            + " at "
            + locked.get()
            + ", which the configuration no longer allows. "
            + remedy
            + ProviderNeed.describe(against));
  }

  /** The packages, all of one version, that the locked hashes do not vouch for. */
  public List<PackageMetadata> packagesNotInLockFile(
      ProviderAddress address, List<PackageMetadata> packages) {
    Set<String> locked = hashes(address);
    List<PackageMetadata> matching =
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
  public LockEntry entryFor(ProviderAddress address, List<PackageMetadata> packages) {
    return PackageMetadata.lockEntry(
        packages,
        ProviderNeed.pool(root.providers().getOrDefault(address, List.of())),
        hashes(address));
  }

  private Set<String> hashes(ProviderAddress address) {
    return lock.entryFor(address).<Set<String>>map(LockEntry::hashes).orElse(Set.of());
  }
}
