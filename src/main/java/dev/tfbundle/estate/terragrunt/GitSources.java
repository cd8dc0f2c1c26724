package dev.tfbundle.estate.terragrunt;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Respells Terragrunt's own ways to name a git repository as a module call would have to. */
final class GitSources {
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

  private GitSources() {}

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
