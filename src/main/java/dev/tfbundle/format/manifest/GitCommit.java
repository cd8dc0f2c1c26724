package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Secrets;

/**
 * The raw objects of one commit. {@code path} is where it is a submodule; empty for the module
 * itself.
 */
public record GitCommit(String url, String path, String commit, StoredFile pack) {
  /** Masked here, so that a secret in an older manifest or cache goes no further either. */
  public GitCommit {
    url = Secrets.holdsSecret(url) ? Secrets.maskUrls(url) : url;
  }
}
