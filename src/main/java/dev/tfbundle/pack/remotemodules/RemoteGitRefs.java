package dev.tfbundle.pack.remotemodules;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a repository advertises, and what a source's {@code ref} would mean in a clone of it. */
final class RemoteGitRefs {
  private static final String BRANCHES = "refs/heads/";

  private final Map<String, String> objects = new HashMap<>();
  private String defaultBranch = "";

  /** Reads the output of {@code ls-remote --symref}. */
  RemoteGitRefs(String listing) {
    for (String line : listing.lines().toList()) {
      String[] fields = line.split("\t", 2);
      if (fields.length == 2 && ResolvedModuleCall.isCommit(fields[0])) {
        objects.put(fields[1], fields[0]);
      } else if (line.startsWith("ref: " + BRANCHES) && line.endsWith("\tHEAD")) {
        defaultBranch = fields[0].substring("ref: ".length());
      }
    }
  }

  /** The full name of the branch that a clone starts on; empty if the repository does not say. */
  String defaultBranch() {
    return defaultBranch;
  }

  /**
   * The repository's own name for a ref. A shallow clone is made of the branch, if there is one.
   */
  Optional<String> fullName(String ref, boolean shallow) {
    List<String> candidates = new ArrayList<>();
    // Checking out prefers a local branch to a tag, and a clone has just one.
    if (shallow || defaultBranch.equals(BRANCHES + ref)) {
      candidates.add(BRANCHES + ref);
    }
    candidates.addAll(List.of(ref, "refs/" + ref, "refs/tags/" + ref));
    String tracked = ref.replaceFirst("^((refs/)?remotes/)?origin(/|$)", "");
    if (!tracked.equals(ref)) {
      candidates.add(tracked.isEmpty() || tracked.equals("HEAD") ? "HEAD" : BRANCHES + tracked);
    }
    candidates.add(BRANCHES + ref);
    return candidates.stream().filter(objects::containsKey).findFirst();
  }

  /** Whether a ref names an object whose id starts so. */
  boolean hasObject(String start) {
    return objects.values().stream().anyMatch(id -> id.startsWith(start));
  }

  String commitOf(String fullName) {
    return requireNonNull(objects.getOrDefault(fullName + "^{}", objects.get(fullName)));
  }

  /** The commit itself, or else an annotated tag. */
  String objectOf(String fullName) {
    return requireNonNull(objects.get(fullName));
  }
}
