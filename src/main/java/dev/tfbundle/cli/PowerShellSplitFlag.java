package dev.tfbundle.cli;

import dev.tfbundle.support.Environment;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A flag that PowerShell cut at its first dot, such as {@code -core-version=1 .11.4}. */
record PowerShellSplitFlag(String name, String start, String rest) {
  private static final Pattern FIRST_PIECE = Pattern.compile("(-[a-z][a-z-]*)=([^.]*)");

  static Optional<PowerShellSplitFlag> find(String[] arguments, Environment environment) {
    for (int i = 0; i + 1 < arguments.length && !arguments[i].equals("--"); i++) {
      Matcher flag = FIRST_PIECE.matcher(arguments[i]);
      String next = arguments[i + 1];
      if (flag.matches()
          && next.startsWith(".")
          && (flag.group(2).isEmpty() || !isPath(next, environment))) {
        return Optional.of(new PowerShellSplitFlag(flag.group(1), flag.group(2), next));
      }
    }
    return Optional.empty();
  }

  private static boolean isPath(String word, Environment environment) {
    try {
      return word.matches("\\.\\.?([/\\\\].*)?") || Files.exists(environment.resolve(word));
    } catch (InvalidPathException notAPath) {
      return false;
    }
  }

  String advice() {
    // Only a plain word is repeated, since a URL or a variable may hold a secret.
    String value = (start + rest).matches("[\\w.-]{1,60}") ? start + rest : "VALUE";
    return "PowerShell splits a flag at its first dot, and "
        + name
        + " looks split. Quote the whole flag: '"
        + name
        + "="
        + value
        + "'.";
  }
}
