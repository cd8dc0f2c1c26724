package dev.tfbundle.support;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** The last line of defence: every message and line of text passes through {@link #scrub}. */
public final class Secrets {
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
          "(?i)([?&][\\w.-]{0,40}(?:token|key|secret|sig|signature|password|credential|auth)=)[^&\\s\"]+");

  private Secrets() {}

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
  }

  public static String scrub(String text) {
    String clean = text;
    for (String secret : KNOWN) {
      clean = clean.replace(secret, "***");
    }
    return maskUrls(clean);
  }

  public static boolean holdsUrlPassword(String text) {
    return PASSWORD.matcher(text).find();
  }

  /** Masks the user info and the secret-looking query parameters of any URL in the text. */
  public static String maskUrls(String text) {
    return SECRET_PARAMETER
        .matcher(USER_INFO.matcher(text).replaceAll("://***@"))
        .replaceAll("$1***");
  }
}
