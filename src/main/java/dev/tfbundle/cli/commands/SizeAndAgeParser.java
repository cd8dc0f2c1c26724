package dev.tfbundle.cli.commands;

import dev.tfbundle.support.MessageText;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the sizes and ages that flags take. */
final class SizeAndAgeParser {
  private static final Pattern QUANTITY =
      Pattern.compile("([0-9]{1,15}(?:\\.[0-9]{1,9})?) ?([a-z]*)");
  private static final Map<String, Long> SECONDS =
      Map.of("s", 1L, "m", 60L, "h", 3600L, "d", 86400L, "w", 604800L);

  private SizeAndAgeParser() {}

  static long seconds(String text) {
    return parse(text, SECONDS, "an age such as 12h or 30d");
  }

  static long bytes(String text) {
    Map<String, Long> units = new HashMap<>(Map.of("", 1L, "b", 1L));
    long decimal = 1;
    long binary = 1;
    for (String prefix : List.of("k", "m", "g", "t")) {
      decimal *= 1000;
      binary *= 1024;
      units.putAll(Map.of(prefix, decimal, prefix + "b", decimal, prefix + "ib", binary));
    }
    return parse(text, units, "a size such as 500MB or 10GB");
  }

  private static long parse(String text, Map<String, Long> units, String wanted) {
    Matcher parts = QUANTITY.matcher(text.toLowerCase(Locale.ROOT));
    Long unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      throw new UsageFailure(MessageText.quote(text) + " is not " + wanted + ".");
    }
    return new BigDecimal(parts.group(1))
        .multiply(BigDecimal.valueOf(unit))
        .min(BigDecimal.valueOf(Long.MAX_VALUE))
        .longValue();
  }
}
