package dev.tfbundle.pack.origins;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.trust.Provenance;
import java.util.List;
import java.util.Optional;

/**
 * A package that a source has, with any signature already checked. Its content must match one of
 * {@code hashes}, if there are any. {@code origin} goes into the bundle, so it holds no local path
 * and no credential.
 */
public record AvailablePackage(
    PackageId id,
    String fileName,
    String origin,
    DownloadSource location,
    List<String> hashes,
    Provenance provenance) {
  /** The zip's hash, if it is known before the download. */
  public Optional<Sha256> sha256() {
    List<String> zipHashes =
        hashes.stream().filter(hash -> hash.matches("zh:[0-9a-f]{64}")).toList();
    return zipHashes.size() == 1
        ? Optional.of(new Sha256(zipHashes.get(0).substring(3)))
        : Optional.empty();
  }
}
