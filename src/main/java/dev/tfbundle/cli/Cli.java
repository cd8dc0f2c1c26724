package dev.tfbundle.cli;

import dev.tfbundle.cli.commands.CacheCommand;
import dev.tfbundle.cli.commands.CommandContext;
import dev.tfbundle.cli.commands.DiffCommand;
import dev.tfbundle.cli.commands.ExitWithChildStatus;
import dev.tfbundle.cli.commands.ExportCommand;
import dev.tfbundle.cli.commands.InspectCommand;
import dev.tfbundle.cli.commands.InstallCommand;
import dev.tfbundle.cli.commands.LockCommand;
import dev.tfbundle.cli.commands.PackageCommand;
import dev.tfbundle.cli.commands.PlanCommand;
import dev.tfbundle.cli.commands.PublishCommand;
import dev.tfbundle.cli.commands.PushCommand;
import dev.tfbundle.cli.commands.RemoveCommand;
import dev.tfbundle.cli.commands.RunCommand;
import dev.tfbundle.cli.commands.ServeCommand;
import dev.tfbundle.cli.commands.Subcommand;
import dev.tfbundle.cli.commands.TestCommand;
import dev.tfbundle.cli.commands.TopLevelCommand;
import dev.tfbundle.cli.commands.UsageFailure;
import dev.tfbundle.cli.commands.VerifyCommand;
import dev.tfbundle.cli.output.Console;
import dev.tfbundle.pack.config.BundleConfig;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import picocli.CommandLine;
import picocli.CommandLine.ParameterException;

/** Parses a command line, runs the command, and turns its outcome into an exit status. */
public final class Cli {
  static final int FAILED = 1;
  static final int BAD_USAGE = 2;

  private static final int HELP_WIDTH = 80;

  private Cli() {}

  public static int run(String[] arguments, CommandContext context) {
    SecretMasker.forgetAll();
    Console console = context.console();
    int status = FAILED;
    try {
      status = dispatch(arguments, context);
    } catch (ParameterException e) {
      UsageErrors.describe(e).forEach(console::error);
      PowerShellSplitFlag.find(arguments, context.environment())
          .map(PowerShellSplitFlag::advice)
          .ifPresent(console::note);
      console.note(
          "Run \"" + e.getCommandLine().getCommandSpec().qualifiedName() + " -help\" for usage.");
      status = BAD_USAGE;
    } catch (ExitWithChildStatus exit) {
      status = exit.status;
    } catch (Failure failure) {
      failure.problems().forEach(console::error);
      console.stackTrace(failure);
      status = failure instanceof UsageFailure ? BAD_USAGE : FAILED;
    } catch (IOException | RuntimeException | OutOfMemoryError | StackOverflowError e) {
      console.error(describe(e));
      console.stackTrace(e);
    }
    if (!console.flush() && status == 0) {
      console.error("Cannot write the result to stdout.");
      return FAILED;
    }
    return status;
  }

  private static String describe(Throwable error) {
    if (error instanceof IOException io) {
      return Failure.reason(io);
    }
    if (error instanceof UncheckedIOException && error.getCause() instanceof IOException io) {
      return Failure.reason(io);
    }
    if (error instanceof InvalidPathException path) {
      return MessageText.quote(path.getInput())
          + " is not a usable path here: "
          + path.getReason()
          + ".";
    }
    if (error instanceof OutOfMemoryError) {
      return "Java ran out of memory. Give it more, as in BUNDLE_JAVA_OPTS=-Xmx1g, or lower"
          + " -parallelism.";
    }
    return "This is a fault in bundle itself ("
        + error
        + "). Run it again with TF_LOG=trace, and report what that prints.";
  }

  private static int dispatch(String[] given, CommandContext context) throws IOException {
    String[] arguments = normalised(given);
    CommandLine root = commandLine(arguments.length == 0 ? "" : arguments[0]);
    List<CommandLine> chain = root.parseArgs(arguments).asCommandLineList();
    CommandLine last = chain.get(chain.size() - 1);
    Console console = context.console();
    if (root.<TopLevelCommand>getCommand().noColour) {
      console.disableColour();
    }
    if (root.isVersionHelpRequested()) {
      console.print(PrebuiltHelp.version());
      return 0;
    }
    if (chain.stream().anyMatch(CommandLine::isUsageHelpRequested)) {
      console.printText(usage(last));
      return 0;
    }
    if (last.getCommand() instanceof Subcommand command) {
      if (command instanceof RunCommand run) {
        // Its command is the last words, and must get them as they were typed.
        run.command = List.of(given).subList(given.length - run.command.size(), given.length);
      }
      UsageErrors.refuseEmptyValues(last);
      // Only install takes a path that need not exist yet.
      if (!(command instanceof InstallCommand || command instanceof RunCommand)
          && PowerShellSplitFlag.find(given, context.environment()).isPresent()) {
        throw new ParameterException(
            last, "The argument that starts with a dot names no file or directory.");
      }
      command.run(context);
      return 0;
    }
    usage(last).lines().forEach(line -> console.note(line));
    return BAD_USAGE;
  }

  static String usage(CommandLine command) {
    return command.getUsageMessage(CommandLine.Help.Ansi.OFF);
  }

  /** Reading a command's annotations is slow, so only the one that is named is added. */
  static CommandLine commandLine(String first) {
    Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
    commands.put("package", PackageCommand::new);
    commands.put("plan", PlanCommand::new);
    commands.put("test", TestCommand::new);
    commands.put("cache", CacheCommand::new);
    commands.put("inspect", InspectCommand::new);
    commands.put("diff", DiffCommand::new);
    commands.put("verify", VerifyCommand::new);
    commands.put("install", InstallCommand::new);
    commands.put("remove", RemoveCommand::new);
    commands.put("lock", LockCommand::new);
    commands.put("run", RunCommand::new);
    commands.put("serve", ServeCommand::new);
    commands.put("export", ExportCommand::new);
    commands.put("push", PushCommand::new);
    commands.put("publish", PublishCommand::new);
    CommandLine root = new CommandLine(new TopLevelCommand());
    commands.forEach(
        (name, command) -> {
          if (name.equals(first) || !commands.containsKey(first)) {
            root.addSubcommand(name, command.get());
          }
        });
    root.setPosixClusteredShortOptionsAllowed(false)
        .setExpandAtFiles(false)
        .setOverwrittenOptionsAllowed(true)
        .setUsageHelpWidth(HELP_WIDTH);
    root.registerConverter(Platform.class, text -> convert(text, Platform::parse))
        .registerConverter(Layout.class, text -> convert(text, Layout::parseChoice))
        .registerConverter(Tool.class, text -> convert(text, Tool::parse))
        .registerConverter(
            Constraints.class, text -> convert(text, BundleConfig::parseCoreVersion));
    shorten(root);
    return root;
  }

  private static void shorten(CommandLine command) {
    command
        .getCommandSpec()
        .usageMessage()
        .abbreviateSynopsis(true)
        .sortOptions(false)
        .longOptionsMaxWidth(24)
        .optionListHeading("%nFlags:%n")
        .commandListHeading("%nCommands:%n")
        .parameterListHeading("%n");
    command.getSubcommands().values().forEach(Cli::shorten);
  }

  private static <T> T convert(String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (Failure failure) {
      throw new CommandLine.TypeConversionException(failure.getMessage());
    }
  }

  /** Takes {@code --os} for {@code -os}, and {@code help} and {@code version} for their flags. */
  private static String[] normalised(String[] arguments) {
    List<String> result = new ArrayList<>(List.of(arguments));
    if (!result.isEmpty() && Set.of("help", "version").contains(result.get(0))) {
      result.add("-" + result.remove(0));
    }
    for (int i = 0; i < result.size() && !result.get(i).equals("--"); i++) {
      if (result.get(i).startsWith("--")) {
        result.set(i, result.get(i).substring(1));
      }
    }
    return result.toArray(String[]::new);
  }
}
