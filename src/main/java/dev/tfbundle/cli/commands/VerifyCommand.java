package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.verify.VerificationReport;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "verify",
    description = "Check that a zip or a folder is complete and authentic.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle verify bundle.zip",
      "  bundle verify -key=builder.asc -require-signed bundle.zip"
    })
public final class VerifyCommand extends Subcommand {
  @Parameters(
      paramLabel = "BUNDLE",
      description = "A zip, an extracted folder or an installed directory.")
  Path bundle = Path.of("");

  @Mixin VerifyFlags flags = new VerifyFlags();

  @Override
  public void run(CommandContext context) throws IOException {
    Console console = context.console();
    try (BundleFiles files = BundleFiles.open(context.resolve(bundle))) {
      VerificationReport claims = flags.verify(files, context).claims();
      if (json) {
        console.printJson(toJson(List.of(), claims));
      } else {
        VerifyFlags.print(claims, console);
        console.print(bundle + " is verified.");
      }
    } catch (Failure failure) {
      if (json) {
        console.printJson(toJson(failure.problems(), new VerificationReport(List.of(), List.of())));
      }
      throw failure;
    }
  }

  private static Object toJson(List<String> problems, VerificationReport claims) {
    return JsonWriter.object(
        "ok",
        problems.isEmpty(),
        "problems",
        problems.stream().map(SecretMasker::scrub).toList(),
        "proved",
        claims.proved(),
        "not_proved",
        claims.notProved());
  }
}
