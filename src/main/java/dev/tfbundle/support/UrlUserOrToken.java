package dev.tfbundle.support;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Tells a user name in a source's URL from a token that stands in its place. */
final class UrlUserOrToken {
  // Azure DevOps puts the organisation there, and repeats it in the path.
  private static final Pattern LONG_USER =
      Pattern.compile("(?:^|::)(?i:https?)://([^/@]{20,}+)@(?![^/]*+/\\1/)");
  private static final Pattern TOKEN_PREFIX =
      Pattern.compile("(?:gh[pousr]_|github_pat_|gl(?:pat|dt|cbt|ptt|oas)-).*");
  private static final Pattern SEPARATOR = Pattern.compile("[._+-]|%40");
  // Such as "lastname", "McDonald", "smith2", "EXT" or a staff number. Random text is none of
  // these.
  private static final Pattern WORD =
      Pattern.compile(
          "(?:\\p{Lu}?\\p{Ll}{1,18}(?:\\p{Lu}\\p{Ll}{2,12})?|\\p{Lu}{1,12})\\d{0,4}|\\p{L}?\\d{1,8}");

  private UrlUserOrToken() {}

  /** A long user name counts as a token unless it is made of separate words. */
  static boolean holdsToken(String source) {
    Matcher user = LONG_USER.matcher(source);
    if (!user.find()) {
      return false;
    }
    String[] words = SEPARATOR.split(user.group(1), -1);
    return TOKEN_PREFIX.matcher(user.group(1)).matches()
        || words.length < 2
        || !Stream.of(words).allMatch(WORD.asMatchPredicate());
  }
}
