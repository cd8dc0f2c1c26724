package dev.tfbundle.format.manifest;

import dev.tfbundle.support.SecretMasker;

/**
 * The raw objects of one commit. {@code path} is where it is a submodule; empty for the module
 * itself.
 */
public record GitCommit(String url, String path, String commit, StoredModuleFile pack) {
  /** Masked here, so that a secret in an older manifest or cache goes no further either. */
  public GitCommit {
    url = SecretMasker.holdsSecret(url) ? SecretMasker.maskUrls(url) : url;
  }
}
