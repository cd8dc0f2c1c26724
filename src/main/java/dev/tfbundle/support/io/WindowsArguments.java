package dev.tfbundle.support.io;

import dev.tfbundle.support.Failure;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Quotes arguments for Windows, where a program gets one line and splits it itself. Java leaves a
 * quote inside an argument unescaped, but passes on an argument that is already in quotes as it is.
 */
final class WindowsArguments {
  private static final Pattern BATCH_FILE = Pattern.compile("(?is).*\\.(cmd|bat)");
  private static final Pattern VARIABLE = Pattern.compile("%[A-Za-z_][^%]*%|[\\r\\n]");
  private static final String OPERATORS = "&|<>^";

  private WindowsArguments() {}

  /** The program, and then its arguments as Java must be given them. */
  static List<String> quoted(List<String> command) {
    String program = command.get(0);
    List<String> arguments = command.stream().skip(1).map(WindowsArguments::quoted).toList();
    if (BATCH_FILE.matcher(program).matches() && cmdWouldActOn(String.join(" ", arguments))) {
      // The argument is not shown, since it may be a secret.
      throw new Failure(
          "Cannot pass these arguments to the batch file "
              + program
              + " unchanged: cmd.exe would act on a line break, a %NAME%, or one of "
              + OPERATORS
              + " beside a quote. Run the program itself, or put the value in a file.");
    }
    return Stream.concat(Stream.of(program), arguments.stream()).toList();
  }

  /**
   * Backslashes are special only before a quote. Some programs expand a wildcard that is not in
   * quotes.
   */
  private static String quoted(String argument) {
    return argument.matches("[^\\s\"*?&|<>^]+")
        ? argument
        : '"'
            + argument.replaceAll("(\\\\*)\"", "$1$1\\\\\"").replaceFirst("(\\\\+)\\z", "$1$1")
            + '"';
  }

  /** To cmd.exe every quote opens or closes, with or without a backslash. */
  private static boolean cmdWouldActOn(String line) {
    boolean inQuotes = false;
    for (int i = 0; i < line.length(); i++) {
      inQuotes ^= line.charAt(i) == '"';
      if (!inQuotes && OPERATORS.indexOf(line.charAt(i)) >= 0) {
        return true;
      }
    }
    return VARIABLE.matcher(line).find();
  }
}
