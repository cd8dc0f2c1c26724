package dev.tfbundle.cli.commands;

import dev.tfbundle.pack.cache.CacheMaintenance;
import dev.tfbundle.support.json.JsonWriter;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;

@Command(
    name = "cache",
    description = "List or prune the download cache.",
    synopsisSubcommandLabel = "COMMAND",
    subcommands = {CacheListCommand.class, CachePruneCommand.class},
    footerHeading = "%nExamples:%n",
    footer = {"  bundle cache list", "  bundle cache prune -older-than=30d"})
public final class CacheCommand {
  static List<Map<String, Object>> toJson(List<CacheMaintenance.Entry> entries) {
    return entries.stream()
        .map(
            entry ->
                JsonWriter.object(
                    "label",
                    entry.label(),
                    "sha256",
                    entry.sha256(),
                    "size",
                    entry.size(),
                    "last_used",
                    lastUsed(entry)))
        .toList();
  }

  static Instant lastUsed(CacheMaintenance.Entry entry) {
    return entry.lastUsed().truncatedTo(java.time.temporal.ChronoUnit.SECONDS);
  }
}
