package dev.tfbundle.cli;

import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ShelfJson;
import dev.tfbundle.site.install.Removal;
import dev.tfbundle.site.install.Remover;
import dev.tfbundle.site.relock.Relocker;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.PackageId;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "remove",
    description = "Take versions out of an installed directory.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle remove /opt/terraform hashicorp/aws@5.1.0 terraform@1.5.7",
      "  bundle remove -dry-run -keep=2 -keep-needed-by=infra /opt/terraform"
    })
final class RemoveCommand extends Subcommand {
  @Parameters(index = "0", paramLabel = "DIR", description = "An installed directory.")
  Path directory = Path.of("");

  @Parameters(
      index = "1..*",
      arity = "0..*",
      paramLabel = "NAME@VERSION",
      description = "A provider, module or core. Default: all that no -keep flag holds.")
  List<String> names = new ArrayList<>();

  @Option(names = "-dry-run", order = 1, description = "Say what would go, and change nothing.")
  boolean dryRun;

  @Option(
      names = "-keep",
      paramLabel = "N",
      order = 2,
      description = "Keep the newest N versions of each.")
  @Nullable Integer keep;

  @Option(
      names = "-keep-needed-by",
      paramLabel = "ESTATE",
      order = 3,
      description = "Keep what the root modules under it need. Repeatable.")
  List<Path> estates = new ArrayList<>();

  @Override
  void run(Context context) throws IOException {
    if (keep != null && keep < 1) {
      throw new UsageFailure("-keep must be 1 or more.");
    }
    if (names.isEmpty() && keep == null && estates.isEmpty()) {
      throw new UsageFailure("Say what to remove: NAME@VERSION, -keep or -keep-needed-by.");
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
              result.modules().stream().map(ShelfJson::of).toList(),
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
            + Words.count(result.packages().size(), "package")
            + " and "
            + Words.count(result.modules().size(), "module")
            + ", freeing "
            + Words.size(result.freedBytes())
            + ".");
  }

  private Removal removal(Context context) throws IOException {
    Set<PackageId> packages = new HashSet<>();
    Set<ModulePackage> modules = new HashSet<>();
    for (Path estate : estates) {
      try (Relocker relocker =
          Relocker.open(
              context.resolve(directory),
              Verifier.Demands.NONE,
              VerifyFlags.authenticator(context),
              false,
              context.environment(),
              context.console())) {
        var needs = relocker.needsOf(context.resolve(estate));
        packages.addAll(needs.packages());
        modules.addAll(needs.modules());
      }
    }
    return new Removal(names, keep == null ? 0 : keep, packages, modules);
  }
}
