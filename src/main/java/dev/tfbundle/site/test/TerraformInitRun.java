package dev.tfbundle.site.test;

import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.model.Core;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * One root module's copy, ready for {@code init}.
 *
 * @param otherFault what is wrong with it that an {@code init} on this machine cannot show
 * @param testDirectories those beside {@code tests}, each of which takes an {@code init} of its own
 */
record TerraformInitRun(
    Path original,
    Path copy,
    TfDataDirectory data,
    Core core,
    Path program,
    List<String> testDirectories,
    Optional<String> otherFault) {
  private static final Duration LIMIT = Duration.ofMinutes(30);

  /** {@code reword} takes the temporary paths and URLs out of a message. */
  RootModuleTestResult run(Environment environment, UnaryOperator<String> reword)
      throws IOException {
    Map<String, String> variables = environment.with("TF_DATA_DIR", data.path()).variables();
    List<String> init =
        List.of(program.toString(), "init", "-backend=false", "-input=false", "-no-color");
    List<List<String>> commands = new ArrayList<>(List.of(init));
    testDirectories.forEach(
        tests ->
            commands.add(
                Stream.concat(init.stream(), Stream.of("-test-directory=" + tests)).toList()));
    try {
      for (List<String> command : commands) {
        Subprocess.Result result = Subprocess.run(command, copy, variables, LIMIT);
        if (result.status() != 0) {
          return new RootModuleTestResult(
              original,
              core,
              RootModuleTestResult.Verdict.FAILED,
              InitErrorSummary.reason(
                  reword.apply(result.errors().replace(data.path(), ".terraform")),
                  result.status()));
        }
      }
    } finally {
      Disk.delete(data.in(copy));
    }
    return new RootModuleTestResult(
        original,
        core,
        otherFault.isEmpty()
            ? RootModuleTestResult.Verdict.PASSED
            : RootModuleTestResult.Verdict.FAILED,
        otherFault.orElse(""));
  }
}
