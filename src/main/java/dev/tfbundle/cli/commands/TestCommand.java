package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.cli.output.TestView;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.site.relock.MissingItemsConfigWriter;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.site.run.LauncherVariables;
import dev.tfbundle.site.run.LoopbackSite;
import dev.tfbundle.site.test.BundleTester;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.ShutdownHold;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "test",
    description = "Run the real init in every root module, with only the bundle.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle test -bundle=infra.zip infra",
      "  bundle test -bundle=infra.zip -write-missing=missing.hcl -exclude=sandbox"
    })
public final class TestCommand extends Subcommand {
  @Parameters(
      paramLabel = "DIR",
      arity = "0..*",
      description = "A directory with root modules at or under it. Default: this one.")
  List<Path> directories = new ArrayList<>();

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
          "The Terraform or OpenTofu version for every root module (also BUNDLE_CORE). Default:"
              + " each one's own.")
  @Nullable String core;

  @Option(
      names = "-exclude",
      paramLabel = "GLOB",
      order = 4,
      description = "Leave out these folders, and all under them. Repeatable.")
  List<String> excludes = new ArrayList<>();

  @Option(
      names = "-write-missing",
      paramLabel = "FILE",
      order = 5,
      description = "Write a config for just what the bundle lacks.")
  @Nullable Path writeMissing;

  @Mixin VerifyFlags checks = new VerifyFlags();

  @Mixin ExternalFlag external = new ExternalFlag();

  @Override
  public void run(CommandContext context) throws IOException {
    Environment environment = LauncherVariables.callers(context.environment());
    Console console = context.console();
    MissingItemsConfigWriter missing =
        writeMissing == null
            ? null
            : new MissingItemsConfigWriter(
                context.resolve(writeMissing), "test", external.prefixes(), environment);
    BundleTester.Report report = test(context, environment);

    TestView view = new TestView(report, environment, console);
    Problems problems = new Problems();
    report.problems().forEach(problems::add);
    view.failure().ifPresent(problems::add);
    if (json) {
      console.printJson(view.toJson(problems.messages()));
    } else {
      view.print();
    }
    console.flush();
    view.reportMissing(missing == null);
    if (missing != null) {
      missing.write(
          report.missingDependencies(), !report.missingDependencies().modules().isEmpty(), console);
    }
    problems.throwIfAny();
  }

  private BundleTester.Report test(CommandContext context, Environment environment)
      throws IOException {
    Console console = context.console();
    List<Path> given =
        (directories.isEmpty() ? List.of(Path.of(".")) : directories)
            .stream().map(context::resolve).toList();
    if (!json) {
      console.beginBrief();
    }
    try (ShutdownHold shutdown = ShutdownHold.holdAndInterrupt();
        LoopbackSite site =
            LoopbackSite.open(
                context.resolve(bundle),
                checks.demands(context),
                VerifyFlags.signatureVerifier(context),
                ExternalNetworkSettings.of(external.prefixes(), environment, console),
                console)) {
      ScanOptions options =
          site.options(ScanFlags.exclusions(excludes, given, environment), environment);
      FolderSearch.Finder finder = new FolderSearch.Finder(options.exclusions(), environment);
      String runCommand =
          "bundle run -offline " + MessageText.shellWord("-bundle=" + context.resolve(bundle));
      return new BundleTester(
              site,
              options,
              CacheFlag.cores(environment, site.library()),
              core,
              runCommand,
              console)
          .run(given.stream().map(directory -> finder.under(directory, "")).toList());
    } finally {
      console.endBrief();
    }
  }
}
