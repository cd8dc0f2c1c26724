package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.UnreachableFailure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Has the real Terraform or OpenTofu fetch a package, so that the user's profiles, single sign-on
 * and roles apply. {@code program} fails if there is neither.
 */
public record TerraformGetDownloader(Supplier<Path> program, Environment environment) {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(30);
  private static final Pattern SECRET_VARIABLE =
      Pattern.compile("(?i)(AWS|GOOGLE)_.*(KEY|KEY_ID|TOKEN)");
  private static final Pattern NO_ANSWER =
      Pattern.compile("dial tcp|proxyconnect|abort: error:|Could not resolve");

  /** Fetches the package into {@code root}, an empty directory, and returns where it lies there. */
  Path fetch(ModuleSource.Remote source, Path root) throws IOException {
    // Asked for a folder that the package lacks, "get" fails before it follows the package's own
    // calls.
    String absent = UUID.randomUUID().toString();
    FileOutput.write(
        root.resolve("main.tf"),
        "module \"m\" {\n  source = "
            + HclStrings.quote(
                new ModuleSource.Remote(source.getter(), source.url(), source.query(), absent))
            + "\n}\n");
    Path tool = program.get();
    Subprocess.Result result =
        Subprocess.run(
            List.of(tool.toString(), "get", "-no-color"), root, variables(source), TIME_LIMIT);

    Path fetched = root.resolve(ResolvedModuleCall.packageDirectory("m"));
    List<String> errors =
        result.errors().lines().filter(line -> line.startsWith("Error: ")).distinct().toList();
    if (errors.equals(List.of("Error: Failed to expand subdir globs"))
        && Files.isDirectory(fetched)) {
      return fetched;
    }
    String problem =
        "\"" + Disk.name(tool) + " get\" could not fetch it: " + reason(result, absent);
    throw NO_ANSWER.matcher(problem).find()
        ? new UnreachableFailure(problem, null)
        : new Failure(problem);
  }

  private Map<String, String> variables(ModuleSource.Remote source) {
    Map<String, String> variables = new HashMap<>(environment.variables());
    variables.keySet().removeIf(name -> name.matches("(?i)TF_(CLI_ARGS|LOG|DATA_DIR).*"));
    variables.put("CHECKPOINT_DISABLE", "1");
    variables.forEach(
        (name, value) -> {
          if (SECRET_VARIABLE.matcher(name).matches()) {
            SecretMasker.register(value);
          }
        });
    // A registry's answer may hold keys, and a server may quote them in its refusal.
    Stream.of("aws_access_key_id", "aws_access_key_secret", "aws_access_token")
        .flatMap(name -> source.parameter(name).stream())
        .forEach(SecretMasker::register);
    return variables;
  }

  /** On one line, and without the excerpt of our own file. */
  private static String reason(Subprocess.Result result, String absent) {
    String text =
        result
            .errors()
            .replaceFirst("(?s).*?source\\s+code\\s+from\\s+\"[^\"]*\":", "")
            .replaceFirst("(?s)\nError: .*", "");
    return text.isBlank()
        ? "it ended with status " + result.status() + ", and left no package."
        : SecretMasker.scrub(text.replace("//" + absent, "").replaceAll("\\s+", " ").strip());
  }
}
