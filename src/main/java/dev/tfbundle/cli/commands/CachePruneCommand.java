package dev.tfbundle.cli.commands;

import dev.tfbundle.pack.cache.CacheMaintenance;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.time.Instant;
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
  public void run(CommandContext context) throws IOException {
    if (age == null && size == null) {
      throw new UsageFailure("Say what to remove, with -older-than=AGE or -max-size=SIZE.");
    }
    Instant now = Instant.now();
    Instant cutOff =
        age == null
            ? Instant.MIN
            : now.minusSeconds(Math.min(now.getEpochSecond(), SizeAndAgeParser.seconds(age)));
    long mostBytes = size == null ? Long.MAX_VALUE : SizeAndAgeParser.bytes(size);
    CacheMaintenance.Pruned pruned =
        new CacheMaintenance(cache.locate(context)).prune(cutOff, mostBytes);
    if (json) {
      context
          .console()
          .printJson(
              JsonWriter.object(
                  "freed", pruned.bytes(), "removed", CacheCommand.toJson(pruned.removed())));
    } else {
      pruned.removed().forEach(entry -> context.console().print("Removed " + entry.label()));
      context.console().print("Freed " + MessageText.size(pruned.bytes()) + ".");
    }
  }
}
