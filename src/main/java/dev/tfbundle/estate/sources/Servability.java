package dev.tfbundle.estate.sources;

import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The one rule for whether a server can answer for a module in its origin's place. */
public final class Servability {
  private static final Pattern FULL_NAME = Pattern.compile("refs/[^\\p{Cc} ~^:?*\\[\\\\]{1,4000}");
  private static final Pattern DEFAULT_BRANCH =
      Pattern.compile("|HEAD|@|((refs/)?remotes/)?origin(/HEAD)?");
  private static final Pattern HASH = Pattern.compile("(?:.*-g)?(\\p{XDigit}{4,40})");

  /** What is in the way. */
  public enum Kind {
    ARCHIVE,
    BUCKET_OR_MERCURIAL,
    OCI,
    LOCAL_PATH,
    LFS,
    HISTORY,
    SUBMODULE,
    GIT_OBJECTS,
    TERRAGRUNT_REGISTRY
  }

  /** {@code reason} is a clause to follow "because". */
  public record Unservable(Kind kind, String reason) {}

  private Servability() {}

  /** For a call that this package meets. */
  public static Optional<Unservable> ofCall(
      ModuleCall call, ModulePackage module, boolean byTerragrunt) {
    if (byTerragrunt && call.source() instanceof ModuleSource.Registered) {
      return because(
          Kind.TERRAGRUNT_REGISTRY,
          "Terragrunt fetches tfr:// sources itself"
              + (call.usesDefaultRegistry()
                  ? ", and only \"bundle serve\" or an export can stand in for its default registry"
                  : ""));
    }
    return of(module, call.source().gitRef());
  }

  public static Optional<Unservable> of(ModulePackage module, String ref) {
    return module.version() != null
        ? Optional.empty()
        : ofRepository(module).or(() -> ofRef(module, ref));
  }

  /** What holds for every ref of a module that is not from a registry. */
  public static Optional<Unservable> ofRepository(ModulePackage module) {
    if (module.address().startsWith("oci://")) {
      return because(Kind.OCI, "it comes from an OCI registry, which no setting redirects");
    }
    if (module.address().matches("(?s)(s3|gcs|hg):.*")) {
      return because(
          Kind.BUCKET_OR_MERCURIAL,
          "it comes from S3, GCS or Mercurial, which no setting redirects");
    }
    if (module.address().startsWith("file:")) {
      return because(Kind.LOCAL_PATH, "it is a path on the machine that made the bundle");
    }
    if (!module.address().startsWith("git::")) {
      return because(
          Kind.ARCHIVE, "Terraform downloads it straight from its URL, which no setting redirects");
    }
    if (module.usesLfs()) {
      return because(Kind.LFS, "some of its files are in Git LFS");
    }
    if (module.git().isEmpty()) {
      return because(
          Kind.GIT_OBJECTS, "its bundle has its files without their git objects, as in format 1");
    }
    return module.git().stream().flatMap(commit -> ofCommit(module, commit).stream()).findFirst();
  }

  private static Optional<Unservable> ofCommit(ModulePackage module, GitCommit commit) {
    if (!commit.commit().matches("[0-9a-f]{40}")) {
      return because(Kind.GIT_OBJECTS, "its repository does not use SHA-1");
    }
    if (SecretMasker.isMasked(commit.url())) {
      // Git matches a rule against the URL in .gitmodules, password and all.
      return because(
          Kind.SUBMODULE, "a submodule's URL holds a password, which a git rule would repeat");
    }
    if (!urlOf(module, commit).matches("\\P{Cc}+")) {
      return because(
          Kind.GIT_OBJECTS, "its URL, or a submodule's, cannot be written in a git rule");
    }
    return Optional.empty();
  }

  private static Optional<Unservable> ofRef(ModulePackage module, String ref) {
    Matcher hash = HASH.matcher(ref);
    boolean namesCommit =
        hash.matches() && module.revision().startsWith(hash.group(1).toLowerCase(Locale.ROOT));
    GitRef known = module.refs().get(ref);
    if (namesCommit
        || (known != null && (meansDefaultBranch(ref, known) || isFullName(known.fullName())))) {
      return Optional.empty();
    }
    return because(
        Kind.HISTORY,
        known == null
            ? "the bundle does not hold it under the ref " + MessageText.quote(ref)
            : "its ref "
                + MessageText.quote(ref)
                + " is no branch, tag or commit id, so it needs the repository's history");
  }

  private static Optional<Unservable> because(Kind kind, String reason) {
    return Optional.of(new Unservable(kind, reason));
  }

  /** The URL that git is given. */
  public static String urlOf(ModulePackage module, GitCommit commit) {
    return commit.path().isEmpty() ? module.address().substring("git::".length()) : commit.url();
  }

  public static boolean isFullName(String name) {
    return FULL_NAME.matcher(name).matches();
  }

  public static boolean meansDefaultBranch(String ref, GitRef known) {
    // A tag may be called "origin" too.
    return DEFAULT_BRANCH.matcher(ref).matches()
        && !known.fullName().startsWith("refs/tags/")
        && (!ref.equals("origin") || !known.fullName().equals("refs/heads/origin"));
  }
}
