package dev.tfbundle.net.oci;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.ProgramSearch;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.support.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Asks Docker's credential helpers, each once for a host. */
final class DockerCredentialHelpers {
  private final Environment environment;
  private final Reporter reporter;
  private final dev.tfbundle.support.Memo<List<String>, RegistryLogin> answers =
      new dev.tfbundle.support.Memo<>();

  DockerCredentialHelpers(Environment environment, Reporter reporter) {
    this.environment = environment;
    this.reporter = reporter;
  }

  RegistryLogin ask(String helper, String host) {
    return helper.isEmpty()
        ? RegistryLogin.NONE
        : answers.get(List.of(helper, host), () -> run("docker-credential-" + helper, host));
  }

  // A broken helper is only a warning, since the repository may need no login.
  private RegistryLogin run(String name, String host) {
    Optional<Path> program = find(name);
    if (program.isEmpty()) {
      reporter.warn(
          "The credential helper "
              + MessageText.quote(name)
              + " is not on the PATH, so it is not used.");
      return RegistryLogin.NONE;
    }
    Subprocess.Result result;
    try {
      result = get(program.get(), host);
    } catch (IOException e) {
      throw Failure.cannot("run " + name, e);
    }
    if (result.status() != 0) {
      if (!(result.output() + result.errors()).contains("credentials not found")) {
        reporter.warn(
            name
                + " failed for "
                + host
                + " with status "
                + result.status()
                + ", so it is not used. Run it by hand to see why.");
      }
      return RegistryLogin.NONE;
    }
    Json answer = Json.parse(result.output(), "The output of " + name).inAnyCase();
    String user = answer.get("Username").optionalString().orElse("");
    String secret = answer.get("Secret").optionalString().orElse("");
    return user.equals("<token>")
        ? new RegistryLogin("", "", secret, "")
        : new RegistryLogin(user, secret, "", "");
  }

  private Subprocess.Result get(Path program, String host) throws IOException {
    Path question = Files.createTempFile("bundle-registry", ".txt");
    try {
      FileOutput.write(question, host);
      return Subprocess.run(
          Subprocess.builder(List.of(program.toString(), "get"), environment.workingDirectory())
              .redirectInput(question.toFile()),
          environment.variables(),
          Duration.ofMinutes(2));
    } finally {
      Files.deleteIfExists(question);
    }
  }

  private Optional<Path> find(String name) {
    return name.matches("[\\w.-]+")
        ? ProgramSearch.findInstalled(name, environment)
        : Optional.empty();
  }
}
