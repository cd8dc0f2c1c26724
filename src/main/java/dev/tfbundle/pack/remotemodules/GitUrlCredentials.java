package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.UrlPathSecretDetector;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A repository's URL without its password, and the settings and variables that give git that
 * password instead. Every local user can read a command line, and git repeats the URL on the
 * command line of its own transport helper, so the URL itself must not hold it.
 */
record GitUrlCredentials(String url, List<String> settings, Map<String, String> variables) {
  private static final Pattern PARTS =
      Pattern.compile("(?s)([\\w+.-]+://)([^/:]*)(?::([^/]*))?@([^/@]*)(.*)");
  private static final String HELPER =
      "!f() { test \"$1\" != get || printf 'username=%s\\npassword=%s\\n'"
          + " \"$BUNDLE_GIT_USERNAME\" \"$BUNDLE_GIT_PASSWORD\"; }; f";

  static GitUrlCredentials of(String url) {
    Matcher parts = PARTS.matcher(url);
    if (!parts.matches() || !SecretMasker.holdsLogin(url)) {
      return new GitUrlCredentials(url, List.of(), Map.of());
    }
    String server = parts.group(1) + parts.group(4);
    if (!server.matches("(?is)https?://.*")) {
      // Only HTTP has a use for a password.
      String user = parts.group(1) + parts.group(2) + "@" + parts.group(4);
      return new GitUrlCredentials(user + parts.group(5), List.of(), Map.of());
    }
    String user = decoded(parts.group(2));
    String password = parts.group(3) == null ? "" : decoded(parts.group(3));
    SecretMasker.register(password.isEmpty() ? user : password);
    // The empty value turns off the user's own helpers, which would store this password.
    String key = "credential." + server + ".helper=";
    return new GitUrlCredentials(
        server + parts.group(5),
        List.of(key, key + HELPER),
        Map.of("BUNDLE_GIT_USERNAME", user, "BUNDLE_GIT_PASSWORD", password));
  }

  private static String decoded(String escaped) {
    String text = UrlPathSecretDetector.decoded(escaped);
    if (text.chars().anyMatch(Character::isISOControl)) {
      throw new Failure("The user name or password in this git URL has a control character.");
    }
    return text;
  }

  @Override
  public String toString() {
    return url;
  }
}
