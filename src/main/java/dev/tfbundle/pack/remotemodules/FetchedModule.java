package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.pack.cache.DownloadCache;
import java.util.List;
import java.util.Optional;

/** A package, the subdirectory that the way to it named, and its git objects if they were kept. */
record FetchedModule(
    DownloadCache.Held held,
    Optional<String> commit,
    String subdirectory,
    Optional<Objects> objects) {
  /** {@code packs} is a zip of them all, and {@code named} what the repository said of the ref. */
  record Objects(
      DownloadCache.Held packs,
      List<GitCommit> commits,
      GitRef ref,
      GitModuleFetcher.Named named,
      boolean usesLfs) {}

  FetchedModule in(String otherSubdirectory) {
    return new FetchedModule(held, commit, otherSubdirectory, objects);
  }
}
