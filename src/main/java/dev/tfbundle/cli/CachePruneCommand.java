package dev.tfbundle.cli;

import dev.tfbundle.pack.cache.CacheUpkeep;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "prune",
    description = "Remove cached packages, by age or down to a total size.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle cache prune -older-than=30d",
      "  bundle cache prune -max-size=10GB",
      "  bundle cache prune -max-size=0"
    })
final class CachePruneCommand extends Subcommand {
  private static final Pattern QUANTITY =
      Pattern.compile("([0-9]{1,15}(?:\\.[0-9]{1,9})?) ?([a-z]*)");
  private static final Map<String, Double> SECONDS =
      Map.of("s", 1.0, "m", 60.0, "h", 3600.0, "d", 86400.0, "w", 604800.0);

  @Option(
      names = "-older-than",
      paramLabel = "AGE",
      order = 1,
      description = "Remove what was not used for this long: 90m, 12h, 30d, 8w.")
  @Nullable String age;

  @Option(
      names = "-max-size",
      paramLabel = "SIZE",
      order = 2,
      description = "Remove the least recently used until this is left: 500MB, 10GB, 2GiB.")
  @Nullable String size;

  @Mixin CacheFlag cache = new CacheFlag();

  @Override
  void run(Context context) throws IOException {
    if (age == null && size == null) {
      throw new UsageFailure("Say what to remove, with -older-than=AGE or -max-size=SIZE.");
    }
    Instant now = Instant.now();
    Instant cutOff =
        age == null
            ? Instant.MIN
            : now.minusSeconds(
                Math.min(
                    now.getEpochSecond(), quantity(age, SECONDS, "an age such as 12h or 30d")));
    long mostBytes =
        size == null ? Long.MAX_VALUE : quantity(size, sizeUnits(), "a size such as 500MB or 10GB");
    CacheUpkeep.Pruned pruned = new CacheUpkeep(cache.locate(context)).prune(cutOff, mostBytes);
    if (json) {
      context
          .console()
          .printJson(
              JsonWriter.object(
                  "freed", pruned.bytes(), "removed", CacheCommand.toJson(pruned.removed())));
    } else {
      pruned.removed().forEach(entry -> context.console().print("Removed " + entry.label()));
      context.console().print("Freed " + Words.size(pruned.bytes()) + ".");
    }
  }

  private static Map<String, Double> sizeUnits() {
    Map<String, Double> units = new HashMap<>(Map.of("", 1.0, "b", 1.0));
    for (int power = 1; power <= 4; power++) {
      String prefix = "kmgt".substring(power - 1, power);
      units.putAll(
          Map.of(
              prefix,
              Math.pow(1000, power),
              prefix + "b",
              Math.pow(1000, power),
              prefix + "ib",
              Math.pow(1024, power)));
    }
    return units;
  }

  private static long quantity(String text, Map<String, Double> units, String wanted) {
    Matcher parts = QUANTITY.matcher(text.toLowerCase(Locale.ROOT));
    Double unit = parts.matches() ? units.get(parts.group(2)) : null;
    if (unit == null) {
      throw new UsageFailure(Words.quote(text) + " is not " + wanted + ".");
    }
    return (long) (Double.parseDouble(parts.group(1)) * unit);
  }
}
