package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.modulesource.LocalGitCommitSource;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Respells Terragrunt's own ways to name a git repository as a module call would have to. */
final class TerragruntGitSources {
  /** The scheme is dropped, and what is left is a shorthand. */
  private static final Pattern SCHEME_OF_SHORTHAND =
      Pattern.compile(
          "^(?i:https?)://(?=(?:github\\.com|gitlab\\.com|bitbucket\\.org)/|git@[^:/]+:)");

  private static final Pattern GITLAB =
      Pattern.compile("(?:git::)?(gitlab\\.com/[^/?]+/[^/?]+?)(?:\\.git)?(?:/+([^?]*))?(\\?.*)?");
  private static final Pattern DOT_GIT =
      Pattern.compile("https?://[^?]*\\.git(?://[^?]*)?(\\?.*)?");
  private static final Pattern ARCHIVE =
      Pattern.compile("[^?]*\\.(zip|tgz|tbz2|txz|tar\\.\\w+)(//[^?]*)?(\\?.*)?|.*[?&]archive=.*");

  private static final Pattern PATH =
      Pattern.compile(
          "git::(?:file://(?=/))?((?:\\.\\.?(?=$|[/?])|/|[A-Za-z]:/)[^?]*)(?:\\?(.*))?");
  private static final Pattern REF = Pattern.compile("(?:^|&)ref=([^&]+)");

  private TerragruntGitSources() {}

  /**
   * What {@code git::PATH} names. An absolute path counts only if the unit lies in it: any other
   * may not exist on the air-gapped side, and so is bundled like a URL.
   */
  static Optional<LocalGitCommitSource> localCommit(SourcePosition at, String source, Path unit) {
    Matcher parts = PATH.matcher(source);
    if (!parts.matches()) {
      return Optional.empty();
    }
    String[] halves = parts.group(1).split("//", 2);
    Path repository = StackFileTree.resolve(at, unit, halves[0]);
    if (!halves[0].startsWith(".") && !unit.startsWith(repository)) {
      return Optional.empty();
    }
    String subdirectory = RelativePaths.clean(halves.length > 1 ? halves[1] : "");
    if ((subdirectory + "/").startsWith("../")) {
      throw at.error("The path after // climbs out of the repository. Correct it.");
    }
    Matcher ref = REF.matcher(Objects.requireNonNullElse(parts.group(2), ""));
    return Optional.of(
        new LocalGitCommitSource(
            repository,
            ref.find() ? TerragruntSourceResolver.decoded(at, ref.group(1)) : "HEAD",
            subdirectory));
  }

  /** For {@code terraform.source}. Any other kind of source is left as it is. */
  static String ofUnit(String source) {
    return common(
        isArchive(source) ? source : SCHEME_OF_SHORTHAND.matcher(source).replaceFirst(""));
  }

  /** For a stack's {@code unit} or {@code stack}, whose URL Terragrunt gives to git unchanged. */
  static String ofStack(String source) {
    boolean isRepository =
        SCHEME_OF_SHORTHAND.matcher(source).lookingAt() || DOT_GIT.matcher(source).matches();
    return isRepository && !isArchive(source) ? "git::" + source : common(source);
  }

  /** A release's archive on a git host is no repository. */
  private static boolean isArchive(String source) {
    return ARCHIVE.matcher(source).matches();
  }

  private static String common(String source) {
    Matcher gitlab = GITLAB.matcher(source);
    if (!gitlab.matches()) {
      return source.startsWith("ssh://") ? "git::" + source : source;
    }
    String subdirectory = Objects.requireNonNullElse(gitlab.group(2), "").replace("//", "/");
    return "git::https://"
        + gitlab.group(1)
        + ".git"
        + (subdirectory.isEmpty() ? "" : "//" + subdirectory)
        + Objects.requireNonNullElse(gitlab.group(3), "");
  }
}
