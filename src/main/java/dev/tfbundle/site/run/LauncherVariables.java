package dev.tfbundle.site.run;

import dev.tfbundle.support.Environment;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import okio.ByteString;

/** Undoes what the launcher script did to the caller's variables, by the notes that it left. */
public final class LauncherVariables {
  /** The LC_ALL that it replaced: "=VALUE", or empty if there was none. */
  private static final String LOCALE = "BUNDLE_CALLER_LC_ALL";

  /** The variables that a shell cannot name, NUL-separated and in base 64. */
  private static final String DROPPED = "BUNDLE_CALLER_VARIABLES";

  private LauncherVariables() {}

  public static Environment callers(Environment own) {
    Map<String, String> variables = new HashMap<>(own.variables());
    String locale = variables.remove(LOCALE);
    if (locale != null && locale.isEmpty()) {
      variables.remove("LC_ALL");
    } else if (locale != null) {
      variables.put("LC_ALL", locale.substring(1));
    }
    ByteString dropped =
        ByteString.decodeBase64(Objects.requireNonNullElse(variables.remove(DROPPED), ""));
    for (String variable : (dropped == null ? "" : dropped.utf8()).split("\0", -1)) {
      int equals = variable.indexOf('=');
      if (equals > 0) {
        variables.putIfAbsent(variable.substring(0, equals), variable.substring(equals + 1));
      }
    }
    return new Environment(variables, own.workingDirectory(), own.osName());
  }
}
