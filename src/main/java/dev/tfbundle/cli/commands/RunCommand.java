package dev.tfbundle.cli.commands;

import dev.tfbundle.site.relock.MissingItemsConfigWriter;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.site.run.CommandRunner;
import dev.tfbundle.site.run.LauncherVariables;
import dev.tfbundle.site.run.LoopbackSite;
import dev.tfbundle.site.run.UserCommand;
import dev.tfbundle.support.Environment;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "run",
    description = "Run a command, and answer its downloads from a bundle.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle run -bundle=bundle.zip -- terraform init",
      "  bundle run -bundle=bundle.zip -offline -- terragrunt run --all init",
      "  bundle run -bundle=/opt/terraform -core=1.5.7 -- make plan"
    })
public final class RunCommand extends Subcommand {
  @Parameters(
      paramLabel = "COMMAND",
      arity = "1..*",
      parameterConsumer = Verbatim.class,
      description = "The command and its arguments, after \"--\".")
  public List<String> command = new ArrayList<>();

  @Option(
      names = "-bundle",
      required = true,
      paramLabel = "BUNDLE",
      order = 0,
      description = "A zip, or an extracted or installed directory.")
  Path bundle = Path.of("");

  @Option(
      names = "-core",
      paramLabel = "VERSION",
      order = 3,
      description =
          "The Terraform or OpenTofu version to put on PATH (also BUNDLE_CORE). Default: the one"
              + " that the root module pins, or the newest that it allows.")
  @Nullable String core;

  @Option(
      names = "-offline",
      order = 4,
      description = "Block and report downloads that do not come from the bundle.")
  boolean offline;

  @Option(
      names = "-write-missing",
      paramLabel = "FILE",
      order = 5,
      description = "Write a config for what the command needed and the bundle lacks.")
  @Nullable Path writeMissing;

  @Mixin VerifyFlags checks = new VerifyFlags();

  @Mixin ExternalFlag external = new ExternalFlag();

  @Override
  public void run(CommandContext context) throws IOException {
    if (json) {
      throw new UsageFailure(
          "run has no result of its own to print. Put the command's -json after \"--\".");
    }
    Environment environment = LauncherVariables.callers(context.environment());
    MissingItemsConfigWriter missing =
        writeMissing == null
            ? null
            : new MissingItemsConfigWriter(
                context.resolve(writeMissing), "run", external.prefixes(), environment);
    int status;
    try (LoopbackSite site =
        LoopbackSite.open(
            context.resolve(bundle),
            checks.demands(context),
            VerifyFlags.signatureVerifier(context),
            ExternalNetworkSettings.of(external.prefixes(), environment, context.console()),
            context.console())) {
      status =
          new CommandRunner(site, CacheFlag.cores(environment, site.library()), context.console())
              .run(
                  new UserCommand(command),
                  new CommandRunner.Options(core, offline, missing),
                  environment);
    }
    if (status != 0) {
      throw new ExitWithChildStatus(status);
    }
  }

  /** Takes every word that is left as it is, even an empty one or one that looks like a flag. */
  static final class Verbatim implements IParameterConsumer {
    @Override
    public void consumeParameters(Stack<String> words, ArgSpec parameter, CommandSpec spec) {
      List<String> command = new ArrayList<>();
      while (!words.isEmpty()) {
        command.add(words.pop());
      }
      parameter.setValue(command);
    }
  }
}
