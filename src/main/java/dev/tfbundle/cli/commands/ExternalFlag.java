package dev.tfbundle.cli.commands;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.support.Failure;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The flag that leaves providers and modules to the air-gapped network. */
final class ExternalFlag {
  @Option(
      names = "-external",
      paramLabel = "PREFIX",
      order = 30,
      description =
          "Providers and modules under this host or path come from the air-gapped network itself."
              + " Repeatable.")
  List<String> prefixes = new ArrayList<>();

  ExternalPrefixes prefixes() {
    try {
      return ExternalPrefixes.of(prefixes);
    } catch (Failure failure) {
      throw new UsageFailure(failure.summary());
    }
  }
}
