package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.PathCredentials;
import dev.tfbundle.support.Secrets;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A repository's URL without its password, and the settings and variables that give git that
 * password instead. Every local user can read a command line, and git repeats the URL on the
 * command line of its own transport helper, so the URL itself must not hold it.
 */
record GitLogin(String url, List<String> settings, Map<String, String> variables) {
  private static final Pattern PARTS =
      Pattern.compile("(?s)([\\w+.-]+://)([^/:]*)(?::([^/]*))?@([^/@]*)(.*)");
  private static final String HELPER =
      "!f() { test \"$1\" != get || printf 'username=%s\\npassword=%s\\n'"
          + " \"$BUNDLE_GIT_USERNAME\" \"$BUNDLE_GIT_PASSWORD\"; }; f";

  static GitLogin of(String url) {
    Matcher parts = PARTS.matcher(url);
    if (!parts.matches() || !Secrets.holdsLogin(url)) {
      return new GitLogin(url, List.of(), Map.of());
    }
    String server = parts.group(1) + parts.group(4);
    if (!server.matches("(?is)https?://.*")) {
      // Only HTTP has a use for a password.
      String user = parts.group(1) + parts.group(2) + "@" + parts.group(4);
      return new GitLogin(user + parts.group(5), List.of(), Map.of());
    }
    String user = decoded(parts.group(2));
    String password = parts.group(3) == null ? "" : decoded(parts.group(3));
    Secrets.register(password.isEmpty() ? user : password);
    // The empty value turns off the user's own helpers, which would store this password.
    String key = "credential." + server + ".helper=";
    return new GitLogin(
        server + parts.group(5),
        List.of(key, key + HELPER),
        Map.of("BUNDLE_GIT_USERNAME", user, "BUNDLE_GIT_PASSWORD", password));
  }

  private static String decoded(String escaped) {
    String text = PathCredentials.decoded(escaped);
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
