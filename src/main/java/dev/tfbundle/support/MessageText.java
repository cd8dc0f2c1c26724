package dev.tfbundle.support;

import static java.util.stream.Collectors.joining;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/** Small helpers for wording messages. */
public final class MessageText {
  private static final int LONGEST_QUOTE = 200;

  private MessageText() {}

  /** Quotes text from outside, cut to a length that fits a message. */
  public static String quote(String text) {
    String shown = SecretMasker.scrub(text);
    return '"'
        + (shown.length() > LONGEST_QUOTE ? shown.substring(0, LONGEST_QUOTE) + "..." : shown)
        + '"';
  }

  public static String list(Collection<?> items) {
    return items.isEmpty() ? "none" : items.stream().map(Object::toString).collect(joining(", "));
  }

  /** The first {@code shown} items, and how many more there are. */
  public static String abridge(Collection<?> items, int shown) {
    int more = items.size() - shown;
    return list(items.stream().limit(shown).toList()) + (more > 0 ? " and " + more + " more" : "");
  }

  public static String count(long number, String noun) {
    return number + " " + noun + (number == 1 ? "" : "s");
  }

  public static String size(long bytes) {
    if (bytes < 1000) {
      return bytes + " B";
    }
    int power = Math.min(4, (int) (Math.log10((double) bytes) / 3));
    long tenths = Math.round(bytes * 10.0 / Math.pow(1000, power));
    return tenths / 10 + "." + tenths % 10 + " " + "kMGT".charAt(power - 1) + "B";
  }

  /** "Did you mean ...?" for a near miss, or else the list of choices. */
  public static String suggest(String typed, Collection<String> choices) {
    return nearest(typed, choices)
        .map(choice -> "Did you mean \"" + choice + "\"?")
        .orElseGet(
            () ->
                choices.isEmpty()
                    ? "There are none to choose from."
                    : "The choices are: " + list(choices) + ".");
  }

  public static Optional<String> nearest(String typed, Collection<String> choices) {
    String word =
        typed.substring(0, Math.min(typed.length(), LONGEST_QUOTE)).toLowerCase(Locale.ROOT);
    return choices.stream()
        .min(Comparator.comparingInt(choice -> distance(word, choice)))
        .filter(choice -> distance(word, choice) <= Math.max(2, choice.length() / 3));
  }

  private static int distance(String from, String to) {
    int[] row = IntStream.rangeClosed(0, to.length()).toArray();
    for (int i = 1; i <= from.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= to.length(); j++) {
        int replace = diagonal + (from.charAt(i - 1) == to.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[to.length()];
  }

  /** The text as one word of a command that the user may paste into a shell. */
  public static String shellWord(String text) {
    return text.matches("[\\w@%+=:,./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }
}
