package dev.tfbundle.site.git;

import dev.tfbundle.estate.sources.Servability;
import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Builds one repository from its modules. Which bundle wins a ref is for {@code ModuleRefTable} to
 * say; what is left here is one bundle with two spellings of a ref at different commits.
 */
final class RefTableBuilder {
  private static final String HEAD = "HEAD";
  private static final String BRANCHES = "refs/heads/";

  private final NavigableMap<String, GitRefTarget> commits = new TreeMap<>();
  private final NavigableMap<String, GitRefTarget> refs = new TreeMap<>();
  private final SortedSet<String> disputed = new TreeSet<>();
  private String defaultBranch = "";

  void add(GitCommit commit, Map<String, GitRef> spelled) {
    commits.putIfAbsent(commit.commit(), GitRefTarget.of(commit, List.of()));
    for (Map.Entry<String, GitRef> ref : spelled.entrySet()) {
      String name = ref.getValue().fullName();
      if (Servability.meansDefaultBranch(ref.getKey(), ref.getValue())) {
        claim(HEAD, GitRefTarget.of(commit, List.of()));
        defaultBranch =
            name.startsWith(BRANCHES) && Servability.isFullName(name) ? name : defaultBranch;
      } else if (Servability.isFullName(name)) {
        claim(name, GitRefTarget.of(commit, ref.getValue().tags()));
      }
    }
  }

  void addAll(RefTableBuilder other) {
    other.commits.forEach(commits::putIfAbsent);
    other.refs.forEach(this::claim);
    disputed.addAll(other.disputed);
    defaultBranch = defaultBranch.isEmpty() ? other.defaultBranch : defaultBranch;
  }

  private void claim(String name, GitRefTarget tip) {
    GitRefTarget earlier = refs.putIfAbsent(name, tip);
    if (earlier != null && !earlier.commit().equals(tip.commit())) {
      disputed.add(name);
    }
  }

  /** The refs that have two meanings. Either would be wrong for someone, so neither is served. */
  SortedSet<String> disputed() {
    return disputed;
  }

  ShallowRepository settle() {
    NavigableMap<String, GitRefTarget> served = new TreeMap<>(refs);
    served.keySet().removeAll(disputed);
    GitRefTarget head = served.remove(HEAD);
    String branch = defaultBranch;
    if (head == null) {
      head = GitRefTarget.STOP;
      branch = BRANCHES + "not-in-bundle";
    } else if (branch.isEmpty()
        || disputed.contains(branch)
        || !served.getOrDefault(branch, head).commit().equals(head.commit())) {
      branch = BRANCHES + "bundle-default";
    }
    served.put(branch, head);

    // A clone gets only what some branch or tag leads to.
    NavigableMap<String, GitRefTarget> unnamed = new TreeMap<>(commits);
    for (Map.Entry<String, GitRefTarget> ref : served.entrySet()) {
      if (ref.getKey().startsWith(BRANCHES) || ref.getKey().startsWith("refs/tags/")) {
        unnamed.remove(ref.getValue().commit());
      }
    }
    unnamed.forEach((id, tip) -> served.put(BRANCHES + "bundle-commit-" + id, tip));
    return new ShallowRepository(served, branch);
  }
}
