package dev.tfbundle.cli;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.Root;
import dev.tfbundle.site.relock.MissingConfig;
import dev.tfbundle.site.relock.Relocker;
import dev.tfbundle.site.relock.Shortfall;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Secrets;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "lock",
    description = "Write the lock file that fits each root module to a bundle, offline.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  bundle lock -bundle=/opt/terraform",
      "  bundle lock -bundle=bundle.json -check infra/app infra/network",
      "  bundle lock -bundle=site -check -recursive -write-missing=missing.hcl infra"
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

  @Option(
      names = "-recursive",
      order = 5,
      description = "Take every root module under each directory, even one that is a module.")
  boolean recursive;

  @Option(
      names = "-write-missing",
      paramLabel = "FILE",
      order = 6,
      description = "Write a config for just what the bundle lacks, even with -check.")
  @Nullable Path writeMissing;

  @Mixin VerifyFlags checks = new VerifyFlags();

  @Override
  void run(Context context) throws IOException {
    Environment environment = context.environment();
    Console console = context.console();
    Problems problems = new Problems();
    MissingConfig missing =
        writeMissing == null ? null : new MissingConfig(context.resolve(writeMissing), environment);
    List<Relocker.Result> results;
    Shortfall shortfall;
    try (Relocker relocker =
        Relocker.open(
            context.resolve(bundle),
            checks.demands(context),
            VerifyFlags.authenticator(context),
            upgrade,
            environment,
            console)) {
      for (String lost : relocker.lost()) {
        console.warn(
            "Files of the bundle are missing",
            lost,
            "Files of " + lost + " are missing from the bundle.");
      }
      Map<Path, Root> roots = new LinkedHashMap<>();
      for (Path given : directories.isEmpty() ? List.of(Path.of(".")) : directories) {
        Path directory = context.resolve(given);
        for (Root root :
            problems
                .resultOf(
                    () ->
                        relocker.roots(
                            directory, recursive, exclusions(directory, environment), problems))
                .orElse(List.of())) {
          roots.putIfAbsent(root.directory(), root);
        }
      }
      results = problems.map(roots.values(), check ? relocker::check : relocker::write);
      shortfall = relocker.shortfall();
    }
    if (missing != null) {
      problems.attempt(() -> write(missing, shortfall, !problems.messages().isEmpty(), console));
    }
    if (json) {
      console.printJson(
          JsonWriter.object(
              "ok",
              problems.messages().isEmpty(),
              "problems",
              problems.messages().stream().map(Secrets::scrub).toList(),
              "configurations",
              results.stream().map(LockCommand::toJson).toList(),
              "missing",
              toJson(shortfall)));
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
        "core",
        result.core() == null ? null : result.core().version(),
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
    if (check && result.core() != null) {
      console.print("  " + result.core());
    }
    versions(result).forEach((address, version) -> console.print("  " + address + " " + version));
  }

  private static Map<ProviderAddress, Version> versions(Relocker.Result result) {
    Map<ProviderAddress, Version> versions = new TreeMap<>();
    result.lock().providers().forEach((address, entry) -> versions.put(address, entry.version()));
    return versions;
  }

  private Exclusions exclusions(Path estate, Environment environment) {
    List<Exclusions.Glob> globs = new ArrayList<>();
    for (String text : excludes) {
      globs.add(Exclusions.Glob.parse(environment.workingDirectory(), text));
      globs.add(Exclusions.Glob.parse(estate, text));
    }
    return new Exclusions(globs);
  }

  private void write(MissingConfig missing, Shortfall shortfall, boolean failed, Console console) {
    missing.write(shortfall);
    console.note(
        "Wrote "
            + writeMissing
            + (shortfall.isEmpty()
                ? ": nothing was found missing."
                : ". Package it on the connected side, and install the result."));
    if (failed) {
      console.note(
          "It covers only the code and modules that could be read here, so check again"
              + " afterwards.");
    }
  }

  private static Object toJson(Shortfall shortfall) {
    return JsonWriter.object(
        "cores",
        shortfall.cores(),
        "providers",
        shortfall.providers().stream()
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
        shortfall.modules().entrySet().stream()
            .map(
                module ->
                    JsonWriter.object("source", module.getKey(), "versions", module.getValue()))
            .toList());
  }
}
