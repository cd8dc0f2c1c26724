package dev.tfbundle.site.test;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Puts what a failed {@code init -no-color} printed on one line. */
final class InitErrorSummary {
  private static final int LONGEST = 600;

  /**
   * The lines that show where in the code it is: "on main.tf line 1:", and numbered source lines.
   */
  private static final Pattern EXCERPT =
      Pattern.compile("\\s+(on .* line [0-9]+.*|[0-9]+:.*|[├│].*)");

  private InitErrorSummary() {}

  /** The first error with its explanation, and how many more there are. */
  static String reason(String printed, int status) {
    List<String> errors = Stream.of(("\n" + printed).split("\n(?=Error: )", -1)).skip(1).toList();
    if (errors.isEmpty()) {
      return cut(
          printed.isBlank()
              ? "init ended with status " + status + ", and gave no reason."
              : printed);
    }
    String[] first = errors.get(0).substring("Error: ".length()).split("\n", 2);
    String detail =
        first.length < 2
            ? ""
            : first[1]
                .lines()
                .takeWhile(line -> !line.startsWith("Warning: "))
                .filter(EXCERPT.asMatchPredicate().negate())
                .collect(joining(" "));
    long more = errors.stream().map(String::strip).distinct().count() - 1;
    return cut(detail.isBlank() ? first[0] : first[0] + ": " + detail)
        + (more == 0 ? "" : " (and " + MessageText.count(more, "more error") + ")");
  }

  private static String cut(String text) {
    String line = SecretMasker.scrub(text).replaceAll("\\s+", " ").strip();
    return line.length() > LONGEST ? line.substring(0, LONGEST) + "..." : line;
  }
}
