package dev.tfbundle.cli.commands;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.cli.output.PackageSummaryView;
import dev.tfbundle.estate.discovery.FolderRole;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.storage.SplitZipNames;
import dev.tfbundle.pack.BuildFactory;
import dev.tfbundle.pack.BundleBuild;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.upload.enterprise.EnterpriseBundleCheck;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "package",
    description = "Resolve, download and verify, and write one zip.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle package -os=linux -arch=amd64 bundle.hcl",
      "  bundle package -platform=linux_amd64 -platform=darwin_arm64 bundle.hcl",
      "  bundle package -core-version=1.11.4 infra/",
      "  bundle package -since=last.zip -output=update.zip bundle.hcl"
    })
public final class PackageCommand extends Subcommand {
  private static final int EXTRA_VERSIONS_SHOWN = 5;

  @Mixin BuildFlags flags = new BuildFlags();

  @Override
  public void run(CommandContext context) throws IOException {
    Console console = context.console();
    if (!json) {
      console.beginBrief();
    }
    BundleBuild.Result result;
    List<String> testArguments;
    try (BuildFactory parts = flags.open(context)) {
      result = parts.build().write(flags.output(context));
      testArguments = parts.testArguments();
    } finally {
      console.endBrief();
    }
    if (json) {
      console.printJson(
          JsonWriter.object(
              "path",
              result.file(),
              "size",
              result.size(),
              "sha256",
              result.sha256(),
              "parts",
              result.parts().stream()
                  .map(
                      part ->
                          JsonWriter.object(
                              "path", part.file(), "size", part.size(), "sha256", part.sha256()))
                  .toList(),
              "version_name",
              result.versionName().orElse(null),
              "manifest",
              ManifestWriter.toJson(result.manifest())));
      return;
    }
    // Scripts written for the old tool read its first line for the name, and wait for its last.
    if (context.isCalledAsTheOldTool()) {
      console.print("Creating " + context.environment().display(result.file()) + " ...");
    }
    printSummary(result, context);
    if (context.isCalledAsTheOldTool()) {
      console.print("All done!");
    }
    Manifest manifest = result.manifest();
    boolean isWhole =
        !flags.bare && manifest.requires().isEmpty() && manifest.modules().required().isEmpty();
    if (isWhole && !manifest.configurations().isEmpty()) {
      console.flush();
      console.note(nextStep(result, testArguments, context.environment()));
    }
  }

  private static String nextStep(
      BundleBuild.Result result, List<String> arguments, Environment environment) {
    Platform here = Platform.ofThisMachine();
    String bundle = "-bundle=" + environment.display(result.file());
    // "bundle test" skips units, and fails when that leaves nothing to test.
    boolean onlyUnits =
        result.roles().contains(FolderRole.TERRAGRUNT_UNIT)
            && Collections.disjoint(
                result.roles(), List.of(FolderRole.ROOT, FolderRole.OPTIONAL_ROOT));
    Stream<String> words =
        onlyUnits
            ? Stream.of(
                "bundle",
                "run",
                "-offline",
                bundle,
                "--",
                "terragrunt",
                "run",
                "--all",
                "--",
                "init",
                "-backend=false")
            : Stream.concat(Stream.of("bundle", "test", bundle), arguments.stream());
    String command = words.map(MessageText::shellWord).collect(joining(" "));
    return (result.manifest().platforms().contains(here)
            ? "Next, test it before the transfer: "
            : "To test it on this machine, add -platform=" + here + ", and then run: ")
        + command;
  }

  private static void printSummary(BundleBuild.Result result, CommandContext context) {
    Console console = context.console();
    new PackageSummaryView(result.manifest(), console).print();
    printExtraVersions(result.extraVersions(), console);
    console.print("");
    if (result.parts().isEmpty()) {
      printWritten(result.file(), result.size(), context);
    } else {
      printParts(result, context);
    }
    Optional.ofNullable(result.manifest().signedBy())
        .ifPresent(key -> console.print("Signed by " + key));
    // The web form checks nothing, so the name alone would invite registering a zip that cannot
    // run.
    if (result.versionName().isPresent() && !EnterpriseBundleCheck.suits(result.manifest())) {
      console.print(
          "Not for Terraform Enterprise, which needs whole, unpacked Terraform for one Linux"
              + " platform.");
    }
    result.versionName().ifPresent(name -> console.print("Version name: " + name));
    console.print("SHA-256: " + result.sha256());
  }

  private static void printExtraVersions(List<String> sentences, Console console) {
    if (!sentences.isEmpty()) {
      console.print("");
    }
    sentences.stream().limit(EXTRA_VERSIONS_SHOWN).forEach(console::print);
    if (sentences.size() > EXTRA_VERSIONS_SHOWN) {
      console.print(
          "and "
              + (sentences.size() - EXTRA_VERSIONS_SHOWN)
              + " more such versions, which \"bundle plan\" lists");
    }
  }

  private static void printParts(BundleBuild.Result result, CommandContext context) {
    result.parts().forEach(part -> printWritten(part.file(), part.size(), context));
    Path list = SplitZipNames.around(result.file()).orElseThrow().list();
    context
        .console()
        .print("Wrote " + context.environment().display(list) + ", with each part's SHA-256");
    context
        .console()
        .print(
            "The whole zip is "
                + MessageText.size(result.size())
                + ". Commands take the first part as the bundle.");
  }

  private static void printWritten(Path file, long size, CommandContext context) {
    context
        .console()
        .print(
            "Wrote " + context.environment().display(file) + " (" + MessageText.size(size) + ")");
  }
}
