package dev.tfbundle.cli.commands;

import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The program itself: its help, and the flags that every command takes. */
@Command(
    name = "bundle",
    synopsisSubcommandLabel = "COMMAND",
    description =
        "Bundle Terraform or OpenTofu, providers and modules for networks with no internet.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle package -core-version=1.11.4 -output=infra.zip infra",
      "  bundle test -bundle=infra.zip infra",
      "  bundle run -bundle=infra.zip -- terraform -chdir=infra/app init",
      "  bundle package -os=linux -arch=amd64 bundle.hcl",
      "  bundle package -help",
      "",
      "In flags and messages, \"core\" is the Terraform or OpenTofu binary.",
      "",
      "Exit status: 0 done, 1 failed, 2 bad usage."
    })
public final class TopLevelCommand {
  @Option(
      names = {"-help", "-h"},
      usageHelp = true,
      order = 99,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Show this help.")
  boolean help;

  @Option(
      names = "-no-color",
      order = 98,
      scope = CommandLine.ScopeType.INHERIT,
      description = "Use no colour (also NO_COLOR).")
  public boolean noColour;

  @Option(
      names = {"-version", "-v"},
      versionHelp = true,
      order = 97,
      description = "Show the version.")
  boolean version;
}
