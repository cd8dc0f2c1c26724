package dev.tfbundle.cli;

import dev.tfbundle.site.relock.Relocker;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Secrets;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "lock",
    description = "Write the lock file that fits each root module to a bundle, offline.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle lock -bundle=/opt/terraform",
      "  bundle lock -bundle=bundle.json -check infra/app infra/network"
    })
final class LockCommand extends Subcommand {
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
      description = "Take the newest bundled providers and modules, whatever is there.")
  boolean upgrade;

  @Option(
      names = "-check",
      order = 3,
      description = "Write nothing; exit 1 if the bundle lacks something that init needs.")
  boolean check;

  @Option(
      names = "-exclude",
      paramLabel = "GLOB",
      order = 4,
      description = "Leave these folders of the estate out. Repeatable.")
  List<String> excludes = new ArrayList<>();

  @Override
  void run(Context context) {
    Environment environment = context.environment();
    Console console = context.console();
    Relocker relocker = new Relocker(context.resolve(bundle), upgrade, environment, console);
    Problems problems = new Problems();
    Set<Path> roots = new LinkedHashSet<>();
    problems.forEach(
        directories.isEmpty() ? List.of(Path.of(".")) : directories,
        directory -> roots.addAll(relocker.roots(context.resolve(directory))));
    List<Relocker.Result> results = problems.map(roots, check ? relocker::check : relocker::write);
    if (json) {
      console.printJson(
          JsonWriter.object(
              "ok",
              problems.messages().isEmpty(),
              "problems",
              problems.messages().stream().map(Secrets::scrub).toList(),
              "configurations",
              results.stream().map(LockCommand::toJson).toList()));
    } else {
      results.forEach(result -> print(result, environment, console));
    }
    problems.throwIfAny();
  }

  private static Object toJson(Relocker.Result result) {
    return JsonWriter.object(
        "directory",
        result.directory(),
        "changed",
        result.changed(),
        "modules_from_bundle",
        result.modulesFromBundle(),
        "providers",
        versions(result));
  }

  private void print(Relocker.Result result, Environment environment, Console console) {
    String modules =
        result.modulesFromBundle() == 0
            ? ""
            : ", and installed " + Words.count(result.modulesFromBundle(), "module");
    String unchanged = result.lock().providers().isEmpty() ? "needs no " : "kept ";
    console.print(
        environment.display(result.directory())
            + ": "
            + (check
                ? "the bundle has all that it needs"
                : (result.changed() ? "wrote " : unchanged) + LockFile.NAME + modules));
    versions(result).forEach((address, version) -> console.print("  " + address + " " + version));
  }

  private static Map<ProviderAddress, Version> versions(Relocker.Result result) {
    Map<ProviderAddress, Version> versions = new TreeMap<>();
    result.lock().providers().forEach((address, entry) -> versions.put(address, entry.version()));
    return versions;
  }
}
