package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.support.zip.ZipEntryToWrite;
import dev.tfbundle.support.zip.ZipWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What fetching a git module gathers: its files, and if they are wanted its raw objects. */
final class FetchedGitContent {
  final DownloadedFileTree tree;
  final boolean keepsObjects;
  final List<GitCommit> commits = new ArrayList<>();

  /** The packs, each under its path in a bundle. */
  final ZipWriter packs = new ZipWriter();

  GitRef ref = GitRef.UNNAMED;
  boolean usesLfs;

  FetchedGitContent(DownloadedFileTree tree, boolean keepsObjects) {
    this.tree = tree;
    this.keepsObjects = keepsObjects;
  }

  void addPack(String url, String path, String commit, Path pack) throws IOException {
    ContentDigest digest = ContentDigest.of(pack);
    StoredModuleFile stored =
        new StoredModuleFile(StoredModuleFile.Kind.PACK, digest.sha256(), digest.size());
    packs.add(stored.path(), ZipEntryToWrite.of(pack, digest, false));
    commits.add(new GitCommit(url, path, commit, stored));
  }
}
