package dev.tfbundle.site.git;

import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.Secrets;
import dev.tfbundle.support.Words;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Why git alone cannot fetch a module from a site. */
final class Obstacles {
  private static final Pattern FULL_NAME = Pattern.compile("refs/[^\\p{Cc} ~^:?*\\[\\\\]{1,4000}");
  private static final Pattern DEFAULT_BRANCH =
      Pattern.compile("|HEAD|@|((refs/)?remotes/)?origin(/HEAD)?");
  private static final Pattern HASH = Pattern.compile("(?:.*-g)?(\\p{XDigit}{4,40})");

  private Obstacles() {}

  /** What holds for every ref of a module that is not from a registry. */
  static Optional<String> of(ModulePackage module) {
    if (module.address().startsWith("oci://")) {
      return Optional.of("it comes from an OCI registry, which no setting redirects");
    }
    if (!module.address().startsWith("git::")) {
      return Optional.of(
          module.address().startsWith("file:")
              ? "it is a path on the machine that made the bundle"
              : "Terraform downloads it straight from its URL, which no setting redirects");
    }
    if (module.usesLfs()) {
      return Optional.of("some of its files are in Git LFS");
    }
    if (module.git().isEmpty()) {
      return Optional.of("its bundle has its files without their git objects, as in format 1");
    }
    for (GitCommit commit : module.git()) {
      if (!commit.commit().matches("[0-9a-f]{40}")) {
        return Optional.of("its repository does not use SHA-1");
      }
      if (Secrets.isMasked(commit.url())) {
        // Git matches a rule against the URL in .gitmodules, password and all.
        return Optional.of("a submodule's URL holds a password, which a git rule would repeat");
      }
      if (!urlOf(module, commit).matches("\\P{Cc}+")) {
        return Optional.of("its URL, or a submodule's, cannot be written in a git rule");
      }
    }
    return Optional.empty();
  }

  static Optional<String> ofRef(ModulePackage module, String ref) {
    Matcher hash = HASH.matcher(ref);
    boolean namesCommit =
        hash.matches() && module.revision().startsWith(hash.group(1).toLowerCase(Locale.ROOT));
    GitRef known = module.refs().get(ref);
    if (namesCommit
        || (known != null && (meansDefaultBranch(ref, known) || isFullName(known.fullName())))) {
      return Optional.empty();
    }
    return Optional.of(
        known == null
            ? "the bundle does not hold it under the ref " + Words.quote(ref)
            : "its ref "
                + Words.quote(ref)
                + " is no branch, tag or commit id, so it needs the repository's history");
  }

  /** The URL that git is given. */
  static String urlOf(ModulePackage module, GitCommit commit) {
    return commit.path().isEmpty() ? module.address().substring("git::".length()) : commit.url();
  }

  static boolean isFullName(String name) {
    return FULL_NAME.matcher(name).matches();
  }

  static boolean meansDefaultBranch(String ref, GitRef known) {
    // A tag may be called "origin" too.
    return DEFAULT_BRANCH.matcher(ref).matches()
        && !known.fullName().startsWith("refs/tags/")
        && (!ref.equals("origin") || !known.fullName().equals("refs/heads/origin"));
  }
}
