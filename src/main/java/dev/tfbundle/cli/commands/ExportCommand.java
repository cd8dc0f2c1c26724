package dev.tfbundle.cli.commands;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.site.export.StaticSiteExporter;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.support.MessageText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "export",
    description = "Write what serve would serve as static files, with an nginx config.",
    footerHeading = "%nExamples:%n",
    footer = {"  bundle export -url=https://terraform.example.com -output=/srv/site bundle.zip"})
public final class ExportCommand extends Subcommand {
  @Parameters(paramLabel = "BUNDLE", arity = "1..*", description = "A zip or a directory.")
  List<Path> bundles = new ArrayList<>();

  @Mixin VerifyFlags flags = new VerifyFlags();

  @Option(
      names = "-url",
      required = true,
      paramLabel = "URL",
      order = 3,
      description = "The URL at which clients will reach the files.")
  String url = "";

  @Option(
      names = "-output",
      required = true,
      paramLabel = "DIR",
      order = 4,
      description = "An empty directory, or an earlier export to add to.")
  Path output = Path.of("");

  @Option(names = "-prune", order = 5, description = "Delete what the given bundles do not hold.")
  boolean prune;

  @Override
  public void run(CommandContext context) {
    Console console = context.console();
    Path directory = context.resolve(output);
    StaticSiteExporter exporter =
        new StaticSiteExporter(
            flags.demands(context),
            VerifyFlags.signatureVerifier(context),
            ExternalNetworkSettings.of(ExternalPrefixes.NONE, context.environment(), console),
            console);
    StaticSiteExporter.Result result =
        exporter.export(bundles.stream().map(context::resolve).toList(), url, directory, prune);
    result.warnings().forEach(console::warn);
    if (!result.kept().isEmpty()) {
      console.note(
          "From earlier exports, "
              + output
              + " still serves "
              + MessageText.abridge(result.kept(), 6)
              + ". -prune deletes what the given bundles do not hold.");
    }
    Path nginx = directory.resolve(StaticSiteExporter.NGINX_CONFIG);
    if (json) {
      console.printJson(
          object(
              "directory",
              directory,
              "nginx_config",
              nginx,
              "files",
              result.files(),
              "written",
              result.written(),
              "deleted",
              result.deleted(),
              "kept",
              result.kept(),
              "remarks",
              result.warnings()));
    } else {
      console.print(
          output
              + " holds "
              + MessageText.count(result.files(), "file")
              + ", "
              + result.written()
              + " of them new or changed.");
      if (prune) {
        console.print("Deleted " + MessageText.count(result.deleted(), "file") + ".");
      }
      console.print("Include " + nginx + " in nginx's http block, and reload nginx.");
    }
  }
}
