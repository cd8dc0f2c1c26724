package dev.tfbundle.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.util.Base64;
import java.util.regex.Pattern;

/** Tells a credential from a name among the segments of a URL's path, by its look alone. */
public final class UrlPathSecretDetector {
  private static final Pattern BASE64 = Pattern.compile("[\\w+/-]{8,}={0,2}");
  private static final Pattern LOGIN = Pattern.compile("[\\w.@+\\\\-]+:[ -~]{2,}");
  private static final Pattern KNOWN_FORM =
      Pattern.compile(
          "(?:gl[a-z]{2,4}-|gh[pousr]_|github_pat_|eyJ).{16,}"
              + "|.+\\.atlasv1\\..+"
              + "|[^:]+:.{6,}"
              + "|.*\\p{XDigit}{8}(?:-\\p{XDigit}{4}){3}-\\p{XDigit}{12}.*"
              + "|.*\\p{XDigit}{20}.*");
  private static final Pattern LONG_RUN = Pattern.compile("[A-Za-z0-9]{16,}");
  private static final Pattern WORD = Pattern.compile("[A-Z]?[a-z]+|[A-Z]+|[0-9]+");
  private static final double SHORTEST_MEAN_WORD = 3.5;
  private static final int LONGEST_NAME = 120;

  private UrlPathSecretDetector() {}

  public static boolean isLikely(String segment) {
    String text = decoded(segment);
    return segment.length() > LONGEST_NAME
        || isEncodedLogin(segment)
        || KNOWN_FORM.matcher(text).matches()
        || LONG_RUN.matcher(text).results().anyMatch(run -> looksRandom(run.group()));
  }

  /** Whether the segment is {@code user:password} in Base64. */
  static boolean isEncodedLogin(String segment) {
    String text = decoded(segment);
    if (!BASE64.matcher(text).matches()) {
      return false;
    }
    try {
      byte[] plain = Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/'));
      return LOGIN.matcher(new String(plain, UTF_8)).matches();
    } catch (IllegalArgumentException notBase64) {
      return false;
    }
  }

  // Random text changes between digits, capitals and small letters far more often than a name does.
  private static boolean looksRandom(String run) {
    return WORD.matcher(run).results().count() * SHORTEST_MEAN_WORD > run.length();
  }

  /** Without its % escapes, or as it is if one is broken. */
  public static String decoded(String segment) {
    try {
      return URLDecoder.decode(segment.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException strayPercent) {
      return segment;
    }
  }
}
