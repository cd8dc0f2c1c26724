package dev.tfbundle.format.manifest;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.support.UnmodifiableCopies;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One module package, however many calls it has.
 *
 * @param address a registry address, or a source with no subdirectory, {@code ref} or {@code depth}
 * @param hash the h1 of its files
 * @param subdirectory where its registry or its URL says that the module is; empty for the top
 * @param zip null only for a module of format 1, which lies in its calls' copies alone
 * @param refs each {@code ref} that now means this package, as code spells it. The empty one stands
 *     for a source with none, and so for every source that is not git.
 * @param git its commit and then its submodules', if code names it as git
 * @param usesLfs whether some of its files are not in those objects
 */
public record ModulePackage(
    String address,
    @Nullable String version,
    @Nullable String commit,
    String hash,
    String subdirectory,
    @Nullable StoredModuleFile zip,
    SortedMap<String, GitRef> refs,
    List<GitCommit> git,
    boolean usesLfs) {
  /** By {@link #id}. */
  public static final Comparator<ModulePackage> ORDER = Comparator.comparing(ModulePackage::id);

  public ModulePackage {
    refs = UnmodifiableCopies.of(refs);
    git = List.copyOf(git);
  }

  public ModuleId id() {
    return new ModuleId(address, revision(), hash, subdirectory);
  }

  /** The version or commit; empty for an archive. */
  public String revision() {
    return version != null ? version : requireNonNullElse(commit, "");
  }

  public List<StoredModuleFile> files() {
    return Stream.concat(Stream.ofNullable(zip), git.stream().map(GitCommit::pack))
        .distinct()
        .toList();
  }

  public ModulePackage withRefs(SortedMap<String, GitRef> others) {
    return new ModulePackage(
        address, version, commit, hash, subdirectory, zip, others, git, usesLfs);
  }

  public ModulePackage withZip(StoredModuleFile stored) {
    return new ModulePackage(
        address, version, commit, hash, subdirectory, stored, refs, git, usesLfs);
  }

  @Override
  public String toString() {
    return id().toString();
  }

  public static Set<ModuleId> idsOf(Collection<ModulePackage> modules) {
    return modules.stream().map(ModulePackage::id).collect(Collectors.toUnmodifiableSet());
  }
}
