package dev.tfbundle.support;

import static java.util.stream.Collectors.joining;

import java.net.URL;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The last line of defence: every message and line of text passes through {@link #scrub}. */
public final class SecretMasker {
  // Masking a shorter string would garble ordinary words.
  private static final int SHORTEST = 6;
  private static final Set<String> KNOWN = ConcurrentHashMap.newKeySet();
  // People paste passwords with a bare "/" in them, so after a colon only a port ends the search.
  private static final String WITH_PASSWORD = "[^/\\s:@\\[]{0,200}+:(?![0-9]+/)[^\\s\"]{0,2000}@";
  private static final Pattern PASSWORD = Pattern.compile("://" + WITH_PASSWORD);
  private static final Pattern USER_INFO =
      Pattern.compile("://(?!git@)(?:[^/\\s]{1,2000}@|" + WITH_PASSWORD + ")");
  private static final Pattern SECRET_PARAMETER =
      Pattern.compile(
          "(?i)([?&][\\w.-]{0,40}(?:token|key|key_id|secret|sig|signature|password|credential|auth)=)[^&\\s\"]+");

  private static final Set<String> PATH_SEGMENTS = ConcurrentHashMap.newKeySet();
  private static final Pattern URL = Pattern.compile("https?://[^\\s\"']+");
  private static final Pattern SEGMENT = Pattern.compile("(?<=/)[\\w+%=-]+");

  private SecretMasker() {}

  /**
   * Remembers the path segments of a configured URL that look like credentials, and returns the
   * URL.
   */
  public static String registerPathOf(String url) {
    String path = url.replaceFirst("^[^/]*//[^/]*", "").replaceFirst("(?s)[?#].*", "");
    for (String segment : path.split("/", -1)) {
      if (UrlPathSecretDetector.isLikely(segment)) {
        PATH_SEGMENTS.add(register(segment));
        PATH_SEGMENTS.add(register(UrlPathSecretDetector.decoded(segment)));
      }
    }
    return url;
  }

  /** Masks the segments that {@link #registerPathOf} found, and nothing else. */
  public static String maskPath(String url) {
    return Stream.of(url.split("/", -1))
        .map(
            segment ->
                PATH_SEGMENTS.contains(UrlPathSecretDetector.decoded(segment)) ? "***" : segment)
        .collect(joining("/"));
  }

  // This needs no registering, so it also covers a URL that is quoted from a mistyped flag.
  private static String maskEncodedLogins(String url) {
    return SEGMENT
        .matcher(url)
        .replaceAll(
            segment ->
                UrlPathSecretDetector.isEncodedLogin(segment.group()) ? "***" : segment.group());
  }

  /** Remembers a token or password as soon as it is read, and returns it. */
  public static String register(String secret) {
    if (secret.length() >= SHORTEST) {
      KNOWN.add(secret);
    }
    return secret;
  }

  /** Starts a run, so that what it prints does not depend on an earlier one in this process. */
  public static void forgetAll() {
    KNOWN.clear();
    PATH_SEGMENTS.clear();
  }

  public static String scrub(String text) {
    String clean = text;
    for (String secret : KNOWN) {
      clean = clean.replace(secret, "***");
    }
    return URL.matcher(maskUrls(clean))
        .replaceAll(url -> Matcher.quoteReplacement(maskEncodedLogins(url.group())));
  }

  public static boolean holdsUrlPassword(String text) {
    return PASSWORD.matcher(text).find();
  }

  /** Whether a URL has a password, or a token in the place of its user name. */
  public static boolean holdsLogin(String url) {
    return holdsUrlPassword(url) || UrlUserOrToken.holdsToken(url);
  }

  /** Whether a URL has such a login, or a query parameter that is named like a secret. */
  public static boolean holdsSecret(String url) {
    String query = url.contains("?") ? url.substring(url.indexOf('?')) : "";
    return holdsLogin(url) || !maskUrls(query).equals(query);
  }

  /** Whether {@link #maskUrls} has replaced a part of this URL. */
  public static boolean isMasked(String url) {
    return url.contains("://***@") || url.contains("=***");
  }

  /** Masks the user info and the secret-looking query parameters of any URL in the text. */
  public static String maskUrls(String text) {
    return SECRET_PARAMETER
        .matcher(USER_INFO.matcher(text).replaceAll("://***@"))
        .replaceAll("$1***");
  }
}
