package dev.tfbundle.site.git;

import dev.tfbundle.format.git.GitPackReader;
import dev.tfbundle.format.git.GitPackWriter;
import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.VerifiedContent;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Joins the objects of several commits in one pack. Git refuses a pack that repeats one. */
record GitPackMerger(BundleSet library) {
  void write(List<GitRefTarget> tips, OutputStream out) throws IOException {
    Set<String> ids = new HashSet<>();
    List<GitLooseObject> loose = new ArrayList<>();
    Map<GitCommit, List<GitPackReader.Entry>> stored = new LinkedHashMap<>();
    for (GitRefTarget tip : tips) {
      tip.loose().stream().filter(object -> ids.add(object.id())).forEach(loose::add);
      GitCommit commit = tip.stored();
      if (commit != null && !ids.contains(commit.commit())) {
        stored.put(
            commit, entriesOf(commit).stream().filter(entry -> ids.add(entry.id())).toList());
      }
    }
    try (GitPackWriter writer = new GitPackWriter(out, ids.size())) {
      for (GitLooseObject object : loose) {
        writer.add(
            object.type().toString(),
            object.content().size(),
            new ByteArrayInputStream(object.content().toByteArray()));
      }
      for (Map.Entry<GitCommit, List<GitPackReader.Entry>> part : stored.entrySet()) {
        try (VerifiedContent pack = library.packOf(part.getKey())) {
          for (GitPackReader.Entry entry : part.getValue()) {
            writer.addRaw(pack.bytes().slice(entry.offset(), entry.length()).stream());
          }
        }
      }
    }
  }

  private List<GitPackReader.Entry> entriesOf(GitCommit commit) throws IOException {
    try (VerifiedContent pack = library.packOf(commit)) {
      return GitPackReader.read(pack.bytes(), commit.commit()).entries();
    }
  }
}
