package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.ManifestModulesJson;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.install.RemovalRequest;
import dev.tfbundle.site.install.Remover;
import dev.tfbundle.site.relock.NeededVersionFinder;
import dev.tfbundle.site.relock.OfflineBundle;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.json.JsonWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Delete versions from an installed directory.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle remove /opt/terraform hashicorp/aws@5.1.0 terraform@1.5.7",
      "  bundle remove -dry-run -keep=2 -keep-needed-by=infra /opt/terraform"
    })
public final class RemoveCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "DIR", description = "An installed directory.")
  Path directory = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "0..*",
      paramLabel = "NAME@VERSION",
      description =
          "A provider, a module, terraform or tofu. Default: every version that no -keep flag"
              + " protects.")
  List<String> names = new ArrayList<>();

  @Option(names = "-dry-run", order = 1, description = "Say what would go, and change nothing.")
  boolean dryRun;

  @Option(
      names = "-keep",
      paramLabel = "N",
      order = 2,
      description = "Keep the newest N stable versions of each, and what the kept modules need.")
  @Nullable Integer keep;

  @Option(
      names = "-keep-needed-by",
      paramLabel = "DIR",
      order = 3,
      description = "Keep what the root modules under it need. Repeatable.")
  List<Path> estates = new ArrayList<>();

  @Mixin ScanFlags code = new ScanFlags();

  @Override
  public void run(CommandContext context) throws IOException {
    if (keep != null && keep < 1) {
      throw new UsageFailure("-keep must be 1 or more.");
    }
    if (names.isEmpty() && keep == null && estates.isEmpty()) {
      throw new UsageFailure("Say what to remove: NAME@VERSION, -keep or -keep-needed-by.");
    }
    if (estates.isEmpty() && !(code.excludes.isEmpty() && code.testDirectories.isEmpty())) {
      throw new UsageFailure("-exclude and -test-directory go with -keep-needed-by.");
    }
    Console console = context.console();
    Remover.Result result =
        Remover.remove(context.resolve(directory), () -> removal(context), dryRun, console);
    if (json) {
      console.printJson(
          JsonWriter.object(
              "directory",
              context.resolve(directory).normalize(),
              "dry_run",
              dryRun,
              "removed",
              result.packages().stream().map(ManifestWriter::toJson).toList(),
              "removed_modules",
              result.modules().stream().map(ManifestModulesJson::of).toList(),
              "removed_configurations",
              result.configurations(),
              "freed_bytes",
              result.freedBytes()));
      return;
    }
    String verb = dryRun ? "Would remove " : "Removed ";
    result.packages().forEach(id -> console.print(verb + id));
    result.modules().forEach(module -> console.print(verb + "module " + module));
    console.print(
        verb
            + MessageText.count(result.packages().size(), "package")
            + " and "
            + MessageText.count(result.modules().size(), "module")
            + ", freeing "
            + MessageText.size(result.freedBytes())
            + ".");
  }

  private RemovalRequest removal(CommandContext context) throws IOException {
    int newest = keep == null ? 0 : keep;
    Path site = context.resolve(directory);
    List<ModulePackage> modules =
        newest == 0
            ? List.of()
            : new BundledModuleLookup(BundleFiles.readManifest(site)).packages();
    if (estates.isEmpty() && modules.isEmpty()) {
      return new RemovalRequest(names, newest, Set.of(), Set.of());
    }
    if (!json) {
      context.console().beginBrief();
    }
    try (OfflineBundle bundle =
        OfflineBundle.open(site, Verifier.Demands.NONE, VerifyFlags.signatureVerifier(context))) {
      NeededVersionFinder needs =
          new NeededVersionFinder(bundle, context.environment(), context.console());
      List<Path> given = estates.stream().map(context::resolve).toList();
      ScanOptions options =
          code.options(bundle, given, ExternalPrefixes.NONE, context.environment());
      FolderSearch.Finder finder =
          new FolderSearch.Finder(options.exclusions(), context.environment());
      needs.addCode(given.stream().map(estate -> finder.under(estate, "")).toList(), options);
      needs.addNeedsOf(
          module -> newest > 0 && RemovalRequest.isAmongNewest(newest, module, modules));
      return new RemovalRequest(names, newest, needs.packages(), needs.modules());
    } finally {
      context.console().endBrief();
    }
  }
}
