package dev.tfbundle.cli.commands;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.NetworkSettings;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.upload.PushResult;
import dev.tfbundle.upload.files.FileRepository;
import dev.tfbundle.upload.files.FileRepositoryPush;
import dev.tfbundle.upload.oci.OciPush;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "push",
    description = "Upload a bundle to an OCI registry, or to a raw repository.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle push bundle.zip oci://harbor.example.com/terraform",
      "  bundle push -dry-run bundle.zip https://nexus.example.com/repository/tf/"
    })
public final class PushCommand extends Subcommand {
  private static final int AT_ONCE = 8;

  @Parameters(index = "0", paramLabel = "BUNDLE", description = "A zip or a directory.")
  Path bundle = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "URL",
      description = "oci://HOST/PREFIX or https://HOST/PATH/.")
  String url = "";

  @Mixin VerifyFlags flags = new VerifyFlags();

  @Option(names = "-dry-run", order = 3, description = "Say what would be sent, and send nothing.")
  boolean dryRun;

  @Override
  public void run(CommandContext context) throws IOException {
    if (!url.matches("(?s)(oci|https?)://.+")) {
      throw new UsageFailure("Give the bundle, and then oci://HOST/PREFIX or https://HOST/PATH/.");
    }
    Path location = context.resolve(bundle);
    Tool tool;
    try (BundleFiles files = BundleFiles.open(location)) {
      tool = flags.verifyContent(files, context).manifest().tool();
    }
    Environment environment = context.environment();
    Console console = context.console();
    CliConfig config = CliConfig.load(environment, tool, console);
    try (BundleSet library =
            BundleSet.open(
                List.of(location), flags.demands(context), VerifyFlags.signatureVerifier(context));
        Http http =
            new Http(environment, NetworkSettings.from(environment, config, false), console);
        WorkerPool workers = new WorkerPool(AT_ONCE)) {
      if (url.startsWith("oci://")) {
        print(new OciPush(http, environment, workers, console).push(library, url, dryRun), console);
        return;
      }
      FileRepository host =
          new FileRepository(http, new HostTokenFinder(environment, config, console), console);
      print(new FileRepositoryPush(host, workers, console, url).push(library, dryRun), console);
    }
  }

  private void print(PushResult pushed, Console console) {
    if (json) {
      console.printJson(
          object(
              "dry_run",
              dryRun,
              "sent",
              pushed.sent(),
              "present",
              pushed.present(),
              "bytes",
              pushed.bytes(),
              "config",
              SecretMasker.scrub(pushed.setUp())));
      return;
    }
    String verb = dryRun ? "Would send " : "Sent ";
    pushed.sent().forEach(name -> console.print(verb + name));
    console.print(
        verb
            + MessageText.count(pushed.sent().size(), "item")
            + " ("
            + MessageText.size(pushed.bytes())
            + "), and found "
            + pushed.present().size()
            + " there already.");
    console.printText("\nTo use them, put this in the CLI config:\n\n" + pushed.setUp());
  }
}
