package dev.tfbundle.cli;

import picocli.CommandLine.Command;

@Command(name = "serve", description = "Stand in for the internet for a whole site.")
final class ServeCommand extends Subcommand {
  @Override
  void run(Context context) {
    throw new UsageFailure("Name a bundle.");
  }
}
