package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Table;
import dev.tfbundle.pack.cache.CacheMaintenance;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "list",
    description = "List the cached packages, the most recently used first.",
    footerHeading = "%nExamples:%n",
    footer = {"  bundle cache list", "  bundle cache list -json -cache-dir=/srv/cache"})
final class CacheListCommand extends Subcommand {
  @Mixin CacheFlag cache = new CacheFlag();

  @Override
  public void run(CommandContext context) throws IOException {
    Path directory = cache.locate(context);
    List<CacheMaintenance.Entry> entries = new CacheMaintenance(directory).list();
    long size = entries.stream().mapToLong(CacheMaintenance.Entry::size).sum();
    if (json) {
      context
          .console()
          .printJson(
              JsonWriter.object(
                  "directory", directory, "size", size, "entries", CacheCommand.toJson(entries)));
      return;
    }
    Table table = new Table("PACKAGE", "SIZE", "LAST USED");
    entries.forEach(
        entry ->
            table.row(entry.label(), MessageText.size(entry.size()), CacheCommand.lastUsed(entry)));
    if (!table.isEmpty()) {
      table.print(context.console());
    }
    context
        .console()
        .print(
            MessageText.count(entries.size(), "package")
                + ", "
                + MessageText.size(size)
                + ", in "
                + directory);
  }
}
