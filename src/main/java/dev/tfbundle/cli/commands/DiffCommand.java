package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.manifest.ManifestDiff;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.json.JsonWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "diff",
    description = "Show what was added, removed or changed between two bundles.",
    footerHeading = "%nExamples:%n",
    footer = {"  bundle diff last.zip next.zip", "  bundle diff -json /opt/terraform next.zip"})
public final class DiffCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "OLD", description = "A zip, a directory or a bundle.json.")
  Path older = Path.of("");

  @Parameters(index = "1", paramLabel = "NEW", description = "The same.")
  Path newer = Path.of("");

  @Override
  public void run(CommandContext context) {
    ManifestDiff diff =
        ManifestDiff.between(
            BundleFiles.readManifest(context.resolve(older)),
            BundleFiles.readManifest(context.resolve(newer)));
    Console console = context.console();
    if (json) {
      console.printJson(
          JsonWriter.object(
              "added",
              diff.added().stream().map(DiffCommand::toJson).toList(),
              "removed",
              diff.removed().stream().map(DiffCommand::toJson).toList(),
              "changed",
              diff.changed().stream()
                  .map(
                      change ->
                          JsonWriter.object(
                              "before", toJson(change.before()), "after", toJson(change.after())))
                  .toList()));
      return;
    }
    diff.added().forEach(part -> console.print("+ " + name(part)));
    diff.removed().forEach(part -> console.print("- " + name(part)));
    for (ManifestDiff.Change change : diff.changed()) {
      console.print("~ " + name(change.after()));
      printChange(console, "hash", change.before().hash(), change.after().hash());
      printChange(console, "signer", change.before().signer(), change.after().signer());
      printChange(console, "trust", change.before().trust(), change.after().trust());
    }
    console.print(
        diff.added().size()
            + " added, "
            + diff.removed().size()
            + " removed, "
            + diff.changed().size()
            + " changed.");
  }

  private static void printChange(Console console, String what, String before, String after) {
    if (!before.equals(after)) {
      console.print(
          "    "
              + what
              + ": "
              + (before.isEmpty() ? "none" : before)
              + " -> "
              + (after.isEmpty() ? "none" : after));
    }
  }

  private static String name(ManifestDiff.Part part) {
    return (part.address() + " " + part.version()).strip()
        + " ("
        + (part.place().isEmpty() ? "no root module calls it" : part.place())
        + ")";
  }

  private static Object toJson(ManifestDiff.Part part) {
    return JsonWriter.object(
        "kind",
        part.kind(),
        "address",
        part.address(),
        "version",
        part.version(),
        part.kind().equals("module") ? "call" : "platform",
        part.place(),
        "hash",
        part.hash(),
        "signer",
        part.signer(),
        "trust",
        part.trust());
  }
}
