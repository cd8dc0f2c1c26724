package dev.tfbundle.terraform.clientconfig;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.PluginFileName;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * Finds a host's token as Terraform does: the environment, then the CLI config, then the helper.
 */
public final class HostTokenFinder {
  private static final String PREFIX = "TF_TOKEN_";

  private final Environment environment;
  private final CliConfig config;
  private final Reporter reporter;
  private final Memo<Hostname, Optional<String>> tokens = new Memo<>();

  public HostTokenFinder(Environment environment, CliConfig config, Reporter reporter) {
    this.environment = environment;
    this.config = config;
    this.reporter = reporter;
  }

  public Optional<String> tokenFor(Hostname host) {
    return tokens.get(host, () -> usable(stated(host).or(() -> fromHelper(host))));
  }

  /** The token that a variable or a config file gives this very host. The helper is not asked. */
  public Optional<String> statedTokenFor(Hostname host) {
    return usable(stated(host));
  }

  private Optional<String> stated(Hostname host) {
    return fromEnvironment(environment, host).or(() -> config.token(host));
  }

  private static Optional<String> usable(Optional<String> found) {
    return found.map(String::strip).filter(token -> !token.isEmpty()).map(SecretMasker::register);
  }

  /** How to supply a token for this host. */
  public static String advice(Hostname host) {
    String variable = variableFor(host);
    // A shell cannot name a variable with the port's colon in it.
    return (host.ascii().contains(":") ? "Run" : "Set " + variable + ", run")
        + " \"terraform login "
        + host
        + "\", or add a credentials \""
        + host
        + "\" block to your CLI config.";
  }

  static String variableFor(Hostname host) {
    return PREFIX + host.ascii().replace("-", "__").replace('.', '_');
  }

  static Optional<String> fromEnvironment(Environment environment, Hostname host) {
    return environment.variables().keySet().stream()
        .filter(
            name ->
                name.regionMatches(environment.isWindows(), 0, PREFIX, 0, PREFIX.length())
                    && names(name, host))
        .sorted()
        .flatMap(name -> environment.get(name).stream())
        .findFirst();
  }

  private static boolean names(String variable, Hostname host) {
    try {
      return Hostname.parseAllowingPunycode(
              variable.substring(PREFIX.length()).replace("__", "-").replace('_', '.'))
          .equals(host);
    } catch (Failure notAHost) {
      return false;
    }
  }

  private Optional<String> fromHelper(Hostname host) {
    BodyItem helper = config.helper().orElse(null);
    if (helper == null) {
      return Optional.empty();
    }
    String name = "terraform-credentials-" + helper.key();
    Optional<Path> program = findProgram(name);
    if (program.isEmpty()) {
      reporter.warn(
          "The credentials helper "
              + name
              + " is not in "
              + config.directory().resolve("plugins")
              + ", so it is not used.");
      return Optional.empty();
    }
    List<String> command = new ArrayList<>(List.of(program.get().toString()));
    helper
        .child("args")
        .ifPresent(
            args ->
                args.value().oneOrMany().forEach(argument -> command.add(argument.string("args"))));
    command.addAll(List.of("get", host.ascii()));
    try {
      Subprocess.Result result =
          Subprocess.run(
              command,
              environment.workingDirectory(),
              environment.variables(),
              Duration.ofMinutes(2));
      if (result.status() != 0) {
        throw new Failure(
            "The credentials helper " + name + " failed for " + host + ": " + result.errors());
      }
      return Json.parse(result.output(), "The output of " + name).get("token").optionalString();
    } catch (IOException e) {
      throw Failure.cannot("run " + name, e);
    }
  }

  private Optional<Path> findProgram(String name) {
    Path plugins = config.directory().resolve("plugins");
    Platform here = Platform.ofThisMachine();
    List<String> unversioned = List.of(name, name + ".exe");
    TreeMap<Version, Path> versions = new TreeMap<>();
    for (Path directory : List.of(plugins, plugins.resolve(here.toString()))) {
      for (Path file : Disk.children(directory)) {
        Optional<Version> stated =
            unversioned.contains(Disk.name(file))
                ? Version.tryParse("0")
                : PluginFileName.version(name, Disk.name(file));
        stated.ifPresent(version -> versions.putIfAbsent(version, file));
      }
    }
    return Optional.ofNullable(versions.lastEntry()).map(Map.Entry::getValue);
  }
}
