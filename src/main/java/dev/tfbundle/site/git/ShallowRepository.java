package dev.tfbundle.site.git;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.git.GitPacketLines;
import dev.tfbundle.support.Failure;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** A repository as git sees it: shallow, with each commit cut off from its parents. */
record ShallowRepository(SortedMap<String, GitRefTarget> refs, String defaultBranch) {
  byte[] advertisement() {
    GitPacketLines lines = new GitPacketLines().add("# service=git-upload-pack").flush();
    lines.add(
        requireNonNull(refs.get(defaultBranch)).id()
            + " HEAD\0shallow allow-tip-sha1-in-want symref=HEAD:"
            + defaultBranch);
    for (Map.Entry<String, GitRefTarget> ref : refs.entrySet()) {
      GitRefTarget tip = ref.getValue();
      lines.add(tip.id() + " " + ref.getKey());
      if (!tip.id().equals(tip.commit())) {
        lines.add(tip.commit() + " " + ref.getKey() + "^{}");
      }
    }
    addShallow(lines, refs.values());
    return lines.flush().toArray();
  }

  static void addShallow(GitPacketLines lines, Collection<GitRefTarget> tips) {
    tips.stream()
        .map(GitRefTarget::commit)
        .distinct()
        .forEach(commit -> lines.add("shallow " + commit));
  }

  /** Every id that a clone asks for. */
  SortedSet<String> ids() {
    return refs.values().stream()
        .map(GitRefTarget::id)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  List<GitRefTarget> find(Collection<String> ids) {
    Map<String, GitRefTarget> byId = new HashMap<>();
    for (GitRefTarget tip : refs.values()) {
      byId.put(tip.id(), tip);
      byId.putIfAbsent(tip.commit(), tip);
    }
    List<GitRefTarget> found = new ArrayList<>();
    for (String id : ids) {
      GitRefTarget tip = byId.get(id);
      if (tip == null) {
        throw new Failure("The bundle does not hold " + id + " of this repository.");
      }
      found.add(tip);
    }
    return found;
  }
}
