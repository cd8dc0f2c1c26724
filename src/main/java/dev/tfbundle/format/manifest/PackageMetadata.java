package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * What is true of a package wherever it lies. {@code size} and {@code sha256} are its zip's, and
 * {@code lockHashes} is all that a lock file should list for it.
 */
public record PackageMetadata(
    PackageId id,
    String fileName,
    long size,
    long unpackedSize,
    Sha256 sha256,
    String h1,
    String zipH1,
    SortedSet<String> lockHashes,
    Constraints constraints,
    String origin,
    TrustLevel trust,
    @Nullable Signer signer) {

  public PackageMetadata {
    lockHashes = UnmodifiableCopies.of(lockHashes);
  }

  public PackageMetadata withConstraints(Constraints other) {
    return new PackageMetadata(
        id,
        fileName,
        size,
        unpackedSize,
        sha256,
        h1,
        zipH1,
        lockHashes,
        other,
        origin,
        trust,
        signer);
  }

  /** Every hash by which a lock file may know this very package. */
  public List<String> ownHashes() {
    return List.of(sha256.zh(), h1, zipH1);
  }

  /** The signer's fingerprint; empty if there is none. */
  public String fingerprint() {
    return signer == null ? "" : signer.fingerprint();
  }

  /** The entry for one version's packages, keeping any hashes that were locked before. */
  public static LockEntry lockEntry(
      List<PackageMetadata> platforms, Constraints constraints, Set<String> earlierHashes) {
    SortedSet<String> hashes = new TreeSet<>(earlierHashes);
    platforms.forEach(facts -> hashes.addAll(facts.lockHashes()));
    return new LockEntry(platforms.get(0).id().version(), constraints, hashes);
  }
}
