package dev.tfbundle.site.git;

import dev.tfbundle.format.git.GitPackReader;
import dev.tfbundle.format.manifest.GitCommit;
import java.util.List;
import okio.ByteString;
import org.jspecify.annotations.Nullable;

/**
 * What a ref holds.
 *
 * @param id the commit, or an annotated tag that leads to it
 * @param stored null for a commit that is all in {@code loose}
 */
record GitRefTarget(
    String id, String commit, @Nullable GitCommit stored, List<GitLooseObject> loose) {
  /**
   * The default branch where the bundle lacks the real one. A clone is the same request whatever is
   * checked out after it, so it cannot be refused; and with no default branch, Terraform would take
   * the empty directory for the module. This commit's one file does not parse.
   */
  static final GitRefTarget STOP = stop();

  static GitRefTarget of(GitCommit stored, List<ByteString> tags) {
    List<GitLooseObject> loose =
        tags.stream().map(tag -> new GitLooseObject(GitPackReader.Type.TAG, tag)).toList();
    return new GitRefTarget(
        loose.isEmpty() ? stored.commit() : loose.get(0).id(), stored.commit(), stored, loose);
  }

  private static GitRefTarget stop() {
    GitLooseObject file =
        new GitLooseObject(
            GitPackReader.Type.BLOB,
            ByteString.encodeUtf8(
                "! The bundle lacks this repository's default branch. Give the source a ref that it"
                    + " holds.\n"));
    GitLooseObject tree =
        new GitLooseObject(
            GitPackReader.Type.TREE,
            ByteString.decodeHex(
                ByteString.encodeUtf8("100644 not-in-bundle.tf\0").hex() + file.id()));
    String author = " bundle <bundle@bundle.invalid> 1 +0000\n";
    GitLooseObject commit =
        new GitLooseObject(
            GitPackReader.Type.COMMIT,
            ByteString.encodeUtf8(
                "tree "
                    + tree.id()
                    + "\nauthor"
                    + author
                    + "committer"
                    + author
                    + "\nThe default branch is not in the bundle\n"));
    return new GitRefTarget(commit.id(), commit.id(), null, List.of(commit, tree, file));
  }
}
