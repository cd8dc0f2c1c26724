package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.cli.output.LockView;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.site.relock.LockCommandRunner;
import dev.tfbundle.site.relock.LockResult;
import dev.tfbundle.site.relock.MissingDependencies;
import dev.tfbundle.site.relock.MissingItemsConfigWriter;
import dev.tfbundle.site.relock.OfflineBundle;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.JsonWriter;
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
    name = "lock",
    description = "Write each root module's lock file from a bundle, offline.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle lock -bundle=/opt/terraform",
      "  bundle lock -bundle=bundle.json -check infra/app infra/network",
      "  bundle lock -bundle=b.zip -check -recursive -write-missing=missing.hcl infra"
    })
public final class LockCommand extends Subcommand {
  @Parameters(
      paramLabel = "DIR",
      arity = "0..*",
      description = "A root module, or a directory with some under it. Default: this one.")
  List<Path> directories = new ArrayList<>();

  @Option(
      names = "-bundle",
      required = true,
      paramLabel = "BUNDLE",
      order = 1,
      description = "A zip, an installed directory or a bundle.json.")
  Path bundle = Path.of("");

  @Option(
      names = "-upgrade",
      order = 2,
      description =
          "Take the newest bundled providers and modules, whatever is locked or installed.")
  boolean upgrade;

  @Option(
      names = "-check",
      order = 3,
      description = "Write nothing; exit 1 if the bundle lacks something that init needs.")
  boolean check;

  @Mixin ScanFlags code = new ScanFlags();

  @Mixin ExternalFlag external = new ExternalFlag();

  @Option(
      names = "-recursive",
      order = 5,
      description = "Also lock the root modules below a DIR that has .tf files.")
  boolean recursive;

  @Option(
      names = "-write-missing",
      paramLabel = "FILE",
      order = 6,
      description = "Write a config for just what the bundle lacks, even with -check.")
  @Nullable Path writeMissing;

  @Mixin VerifyFlags checks = new VerifyFlags();

  @Override
  public void run(CommandContext context) throws IOException {
    Console console = context.console();
    MissingItemsConfigWriter missing =
        writeMissing == null
            ? null
            : new MissingItemsConfigWriter(
                context.resolve(writeMissing), "lock", external.prefixes(), context.environment());
    LockCommandRunner.Report report = lock(context);

    Problems problems = new Problems();
    report.problems().forEach(problems::add);
    report.failures().messages(!json).forEach(problems::add);
    if (missing != null) {
      problems.attempt(
          () ->
              missing.write(report.missingDependencies(), !problems.messages().isEmpty(), console));
    }
    if (json) {
      console.printJson(
          JsonWriter.object(
              "ok",
              problems.messages().isEmpty(),
              "problems",
              problems.messages().stream().map(SecretMasker::scrub).toList(),
              "configurations",
              report.results().stream().map(LockCommand::toJson).toList(),
              "missing",
              toJson(report.missingDependencies())));
    } else {
      new LockView(report, check, context.environment(), console).print().ifPresent(problems::add);
    }
    problems.throwIfAny();
  }

  private LockCommandRunner.Report lock(CommandContext context) throws IOException {
    Console console = context.console();
    List<Path> given =
        (directories.isEmpty() ? List.of(Path.of(".")) : directories)
            .stream().map(context::resolve).toList();
    if (!json) {
      console.beginBrief();
    }
    try (OfflineBundle local =
        OfflineBundle.open(
            context.resolve(bundle),
            checks.demands(context),
            VerifyFlags.signatureVerifier(context))) {
      local
          .lost()
          .forEach(
              lost ->
                  console.warn(
                      "Files of the bundle are missing",
                      lost,
                      "Files of " + lost + " are missing from the bundle."));
      ScanOptions options = code.options(local, given, external.prefixes(), context.environment());
      FolderSearch.Finder finder =
          new FolderSearch.Finder(options.exclusions(), context.environment());
      List<FolderSearch> searches =
          given.stream()
              .map(directory -> recursive ? finder.under(directory, "") : finder.at(directory))
              .toList();
      return LockCommandRunner.of(local, options, upgrade, console).run(searches, check);
    } finally {
      console.endBrief();
    }
  }

  private static Object toJson(LockResult result) {
    return JsonWriter.object(
        "directory",
        result.directory(),
        "changed",
        result.changed(),
        "modules_from_bundle",
        result.modulesFromBundle(),
        "core",
        result.core() == null ? null : result.core().version(),
        "providers",
        result.versions(),
        "certain",
        result.isCertain(),
        "external",
        result.external().isEmpty() ? null : result.external());
  }

  private static Object toJson(MissingDependencies missingDependencies) {
    return JsonWriter.object(
        "cores",
        missingDependencies.cores(),
        "providers",
        missingDependencies.providers().stream()
            .map(
                provider ->
                    JsonWriter.object(
                        "address",
                        provider.address(),
                        "versions",
                        provider.versions(),
                        "platforms",
                        provider.platforms()))
            .toList(),
        "modules",
        missingDependencies.modules().entrySet().stream()
            .map(
                module ->
                    JsonWriter.object("source", module.getKey(), "versions", module.getValue()))
            .toList());
  }
}
