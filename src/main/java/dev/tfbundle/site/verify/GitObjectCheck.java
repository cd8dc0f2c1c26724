package dev.tfbundle.site.verify;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.format.git.GitCommitContents;
import dev.tfbundle.format.git.GitPackReader;
import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import okio.ByteString;

/** Ties a module's git objects to its commit, and compares them with its stored files. */
record GitObjectCheck(BundleFiles files) {
  /** Returns the paths at which the objects and the stored files differ. */
  SortedSet<String> run(ModulePackage module, PackageZip zip) throws IOException {
    Map<String, GitCommitContents.Blob> committed = new HashMap<>();
    Map<String, String> awaited =
        new HashMap<>(Map.of("", requireNonNullElse(module.commit(), "")));
    List<GitCommit> outermostFirst =
        module.git().stream().sorted(Comparator.comparing(GitCommit::path)).toList();
    for (GitCommit commit : outermostFirst) {
      if (!commit.commit().equals(awaited.remove(commit.path()))) {
        throw new Failure(
            commit.path().isEmpty()
                ? "Its git objects are listed for another commit than its own."
                : "Its commit has no submodule "
                    + MessageText.quote(commit.path())
                    + " at "
                    + commit.commit()
                    + ".");
      }
      GitCommitContents snapshot = read(commit);
      snapshot
          .files()
          .forEach((path, blob) -> committed.put(ZipEntryNames.join(commit.path(), path), blob));
      snapshot
          .submodules()
          .forEach((path, id) -> awaited.put(ZipEntryNames.join(commit.path(), path), id));
    }
    // Git itself skips a submodule that .gitmodules leaves out or turns off.
    SortedSet<String> different = new TreeSet<>(awaited.keySet());
    for (PackageZip.Entry file : zip.files()) {
      GitCommitContents.Blob stored =
          new GitCommitContents.Blob(file.sha256(), file.member().executable(), false);
      if (!stored.equals(committed.remove(file.member().name()))) {
        different.add(file.member().name());
      }
    }
    different.addAll(committed.keySet());
    return different;
  }

  private GitCommitContents read(GitCommit commit) throws IOException {
    try {
      return files.withRandomAccess(
          commit.pack().path(), pack -> GitCommitContents.read(pack, commit.commit()));
    } catch (Failure failure) {
      throw failure.about(commit.pack().path());
    }
  }

  /** Tags lie in the manifest, so this holds for a module that a delta leaves out too. */
  static void checkTags(ModulePackage module) {
    String commit = requireNonNullElse(module.commit(), "");
    for (Map.Entry<String, GitRef> ref : module.refs().entrySet()) {
      List<ByteString> tags = ref.getValue().tags();
      String target = "object " + commit + "\ntype commit\n";
      for (int i = tags.size() - 1; i >= 0; i--) {
        if (commit.isEmpty() || !tags.get(i).startsWith(target.getBytes(UTF_8))) {
          throw new Failure(
              "The module "
                  + module
                  + ": its tag "
                  + MessageText.quote(ref.getKey())
                  + " does not lead to its commit.");
        }
        target =
            "object "
                + GitPackReader.idOf(GitPackReader.Type.TAG, tags.get(i).toByteArray(), commit)
                + "\ntype tag\n";
      }
    }
  }
}
