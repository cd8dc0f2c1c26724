package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.StoredFile;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.zip.FileTree;
import dev.tfbundle.support.zip.ZipItem;
import dev.tfbundle.support.zip.ZipWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What fetching a git module gathers: its files, and if they are wanted its raw objects. */
final class GitCheckout {
  final FileTree tree;
  final boolean keepsObjects;
  final List<GitCommit> commits = new ArrayList<>();

  /** The packs, each under its path in a bundle. */
  final ZipWriter packs = new ZipWriter();

  GitRef ref = GitRef.UNNAMED;
  boolean usesLfs;

  GitCheckout(FileTree tree, boolean keepsObjects) {
    this.tree = tree;
    this.keepsObjects = keepsObjects;
  }

  void addPack(String url, String path, String commit, Path pack) throws IOException {
    Digest digest = Digest.of(pack);
    StoredFile stored = new StoredFile(StoredFile.Kind.PACK, digest.sha256(), digest.size());
    packs.add(stored.path(), ZipItem.of(pack, digest, false));
    commits.add(new GitCommit(url, path, commit, stored));
  }
}
