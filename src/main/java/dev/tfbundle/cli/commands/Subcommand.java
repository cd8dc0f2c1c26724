package dev.tfbundle.cli.commands;

import java.io.IOException;
import picocli.CommandLine.Option;

/** What every command has: the -json flag, and a body that fails by throwing. */
public abstract class Subcommand {
  @Option(
      names = "-json",
      order = 90,
      description = "Print the result as JSON, and nothing else, on stdout.")
  boolean json;

  public abstract void run(CommandContext context) throws IOException;
}
