package dev.tfbundle.estate.discovery;

import java.util.Map;

/** Decides a folder's role from what is known of it. It reads no file. */
final class FolderClassifier {
  /** Something that holds for a folder. Some come with a detail, such as the caller's name. */
  enum Fact {
    EXCLUDED_BY,
    LINK_TO,
    UNREADABLE_BECAUSE,
    /** It has files that this tool reads. */
    CODE,
    UNIT_FILE,
    STACK_FILES,
    BACKEND,
    LOCK_FILE,
    /** Its own files need a provider or call a module. */
    NEEDS,
    UNIT_SOURCE,
    NAMED_BY_USER,
    /** It lies under a folder such as {@code tests} or {@code examples}. */
    UNDER,
    /** Only a folder that is bundled counts, here and for {@link #SOURCE_OF}. */
    CALLED_BY,
    SOURCE_OF,
    /** Its only users failed, perhaps because of a fault in it. */
    USED_BY_FAILED,
    INCLUDED_BY,
    INCLUDED_FROM_BELOW,
    /** A Terragrunt stack copies it, or the stack that generates it. */
    TEMPLATE,
    /** Its {@code .tf} files are text for the {@code generate} blocks of Terragrunt units. */
    ONLY_FEEDS
  }

  /** {@code reason} is a clause, with no capital and no full stop. */
  record Verdict(FolderRole role, String reason) {}

  private FolderClassifier() {}

  static Verdict classify(Map<Fact, String> facts) {
    if (facts.containsKey(Fact.EXCLUDED_BY)) {
      return new Verdict(FolderRole.EXCLUDED, "it matches " + facts.get(Fact.EXCLUDED_BY));
    }
    if (facts.containsKey(Fact.LINK_TO)) {
      return new Verdict(FolderRole.IGNORED, "it is a link to " + facts.get(Fact.LINK_TO));
    }
    if (facts.containsKey(Fact.TEMPLATE)) {
      return new Verdict(FolderRole.SOURCE, "a Terragrunt stack copies it");
    }
    if (facts.containsKey(Fact.UNIT_FILE)) {
      return facts.containsKey(Fact.INCLUDED_BY)
          ? ofIncludedUnit(facts)
          : new Verdict(FolderRole.TERRAGRUNT_UNIT, "Terragrunt runs it");
    }
    if (facts.containsKey(Fact.SOURCE_OF)) {
      return new Verdict(FolderRole.SOURCE, "it is the source of " + facts.get(Fact.SOURCE_OF));
    }
    String fault = facts.get(Fact.UNREADABLE_BECAUSE);
    if (fault != null) {
      return new Verdict(FolderRole.UNREADABLE, fault);
    }

    if (facts.containsKey(Fact.STACK_FILES)) {
      return new Verdict(FolderRole.STACK, "it has the files of a Terraform Stack");
    }
    return facts.containsKey(Fact.CODE)
        ? ofModule(facts)
        : new Verdict(FolderRole.IGNORED, "it has only .tofu files, which Terraform does not read");
  }

  /** A parent often has a stale lock file, or a file of variables for its units to copy. */
  private static Verdict ofIncludedUnit(Map<Fact, String> facts) {
    boolean hasOwnSource =
        facts.containsKey(Fact.UNIT_SOURCE) && !facts.containsKey(Fact.INCLUDED_FROM_BELOW);
    return hasOwnSource || (facts.containsKey(Fact.NEEDS) && !facts.containsKey(Fact.ONLY_FEEDS))
        ? new Verdict(FolderRole.TERRAGRUNT_UNIT, "it is included, and has code of its own")
        : new Verdict(
            FolderRole.TERRAGRUNT_INCLUDE,
            facts.get(Fact.INCLUDED_BY) + " includes it, and it has no code of its own");
  }

  private static Verdict ofModule(Map<Fact, String> facts) {
    boolean locked = facts.containsKey(Fact.LOCK_FILE);
    String caller = facts.get(Fact.CALLED_BY);
    if (facts.containsKey(Fact.ONLY_FEEDS) && !locked && !facts.containsKey(Fact.NAMED_BY_USER)) {
      return new Verdict(FolderRole.SOURCE, "its files only feed Terragrunt's generate blocks");
    }
    if (facts.containsKey(Fact.BACKEND)) {
      return new Verdict(FolderRole.ROOT, "it has a backend or cloud block");
    }
    if (caller != null) {
      // Such a lock file is often left over from trying the module out.
      return locked
          ? new Verdict(FolderRole.OPTIONAL_ROOT, caller + " calls it, and it has a lock file")
          : new Verdict(FolderRole.CHILD_MODULE, caller + " calls it");
    }
    if (facts.containsKey(Fact.USED_BY_FAILED)) {
      return new Verdict(
          FolderRole.OPTIONAL_ROOT, facts.get(Fact.USED_BY_FAILED) + " uses it, and is left out");
    }
    if (facts.containsKey(Fact.UNDER) && !locked && !facts.containsKey(Fact.NAMED_BY_USER)) {
      return new Verdict(
          FolderRole.OPTIONAL_ROOT,
          "nothing calls it, and it is under " + facts.get(Fact.UNDER) + "/");
    }
    return new Verdict(FolderRole.ROOT, "nothing that is bundled calls it");
  }
}
