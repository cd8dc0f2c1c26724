package dev.tfbundle.cli;

import picocli.CommandLine.Command;

@Command(name = "run", description = "Run a command with a bundle standing in for the internet.")
final class RunCommand extends Subcommand {
  @Override
  void run(Context context) {
    throw new UsageFailure("Name a bundle and a command.");
  }
}
