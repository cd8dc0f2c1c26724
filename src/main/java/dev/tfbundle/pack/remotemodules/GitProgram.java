package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.AuthorityFiles;
import dev.tfbundle.net.ClientCertificate;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Unreachable;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Subprocess;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the user's own {@code git}, so that their credentials and SSH set-up apply. */
final class GitProgram {
  private static final Duration TIME_LIMIT = Duration.ofMinutes(30);

  /** How git, curl and ssh say that a host cannot be reached. */
  private static final Pattern NO_ANSWER =
      Pattern.compile(
          "(?i)could(n't| not) resolve|unable to look up|(failed|unable) to connect|connect to"
              + " host|CONNECT tunnel failed|from proxy after CONNECT");

  /** Whatever would run a repository's code, or make its files differ between machines. */
  private static final List<String> FIXED_SETTINGS =
      List.of(
          "protocol.ext.allow=never",
          "protocol.fd.allow=never",
          "core.autocrlf=false",
          "core.eol=lf",
          "core.attributesFile=",
          "core.hooksPath=.git/no-hooks",
          "core.fsmonitor=false",
          "core.ignoreCase=false",
          "core.precomposeUnicode=false",
          "core.protectNTFS=false",
          "core.sparseCheckout=false",
          "gc.auto=0",
          "maintenance.auto=false",
          "fetch.recurseSubmodules=no");

  /** Run from a git hook, most of these would point git at the user's own repository. */
  private static final List<String> DROPPED_VARIABLES =
      List.of(
          "GIT_DIR",
          "GIT_WORK_TREE",
          "GIT_INDEX_FILE",
          "GIT_OBJECT_DIRECTORY",
          "GIT_COMMON_DIR",
          "GIT_LFS_SKIP_SMUDGE",
          "GIT_LITERAL_PATHSPECS");

  private static final Set<String> CONNECTING = Set.of("ls-remote", "fetch", "lfs");

  private final Path directory;
  private final List<String> settings = new ArrayList<>(FIXED_SETTINGS);
  private final Map<String, String> variables;
  private @Nullable SshConnection ssh;
  private String sshCommand = "ssh";

  /** Makes an empty repository in {@code directory}, with {@code url} as its origin. */
  GitProgram(
      Path directory,
      String url,
      Environment environment,
      boolean offline,
      SshConnections connections)
      throws IOException {
    this.directory = Files.createDirectory(directory);
    variables = new HashMap<>(environment.variables());
    variables.keySet().removeAll(DROPPED_VARIABLES);
    variables.put("GIT_ATTR_NOSYSTEM", "1");
    Map.of(
            "GIT_TERMINAL_PROMPT",
            "0",
            "GIT_HTTP_LOW_SPEED_LIMIT",
            "1",
            "GIT_HTTP_LOW_SPEED_TIME",
            "120")
        .forEach(variables::putIfAbsent);
    run("init", "--quiet", "--template=");
    GitLogin login = GitLogin.of(url);
    settings.addAll(login.settings());
    variables.putAll(login.variables());
    // As a setting, the URL can never be taken for an option, and is not written to disk.
    set("remote.origin.url=" + login.url());
    if (offline) {
      // A repository on this machine may still have submodules or large files elsewhere.
      Stream.of("", ".http", ".https", ".ssh", ".git")
          .forEach(name -> set("protocol" + name + ".allow=never"));
      set("protocol.file.allow=user");
      set("lfs.url=" + login.url());
    } else {
      // The user's insteadOf rules may lead to another transport.
      String target = attempt("ls-remote", "--get-url", "origin").output().strip();
      Optional<SshServer> server = SshServer.of(target);
      if (server.isPresent()) {
        sshCommand = usersSshCommand(environment);
        ssh = connections.to(server.get(), sshCommand);
      } else if (Urls.isHttp(target)) {
        passOnTls(target, environment);
      }
    }
  }

  /** In git's own order of preference. GIT_SSH is a path, and the others are shell commands. */
  private String usersSshCommand(Environment environment) {
    return environment
        .get("GIT_SSH_COMMAND")
        .or(
            () ->
                Optional.of(attempt("config", "core.sshCommand").output().strip())
                    .filter(set -> !set.isEmpty()))
        .or(() -> environment.get("GIT_SSH").map(path -> "'" + path.replace("'", "'\\''") + "'"))
        .orElse("ssh");
  }

  /**
   * Gives git our authorities and client certificate, unless it has settings of its own for them.
   */
  private void passOnTls(String target, Environment environment) throws IOException {
    Optional<ClientCertificate> identity = ClientCertificate.of(environment);
    boolean hasAuthorities =
        environment.get("SSL_CERT_FILE", "SSL_CERT_DIR").isPresent()
            && environment.get("GIT_SSL_CAINFO", "GIT_SSL_CAPATH").isEmpty();
    if (!hasAuthorities && identity.isEmpty()) {
      return;
    }

    String own = attempt("config", "--get-urlmatch", "http", target).output();
    if (hasAuthorities && !own.contains("http.sslcainfo ") && !own.contains("http.sslcapath ")) {
      // Git takes one file in place of its usual ones, so the system's go into it too.
      Path all = directory.resolve(".git/authorities.pem");
      FileOutput.write(all, AuthorityFiles.pem(environment));
      set("http.sslCAInfo=" + all);
    }
    if (identity.isPresent()
        && !own.contains("http.sslcert ")
        && environment.get("GIT_SSL_CERT").isEmpty()) {
      set("http.sslCert=" + identity.get().certificate(), "http.sslKey=" + identity.get().key());
    }
  }

  Path directory() {
    return directory;
  }

  void set(String... namesAndValues) {
    settings.addAll(List.of(namesAndValues));
  }

  /** From now on git allows only the protocols that it would for a submodule. */
  void distrustOrigin() {
    variables.put("GIT_PROTOCOL_FROM_USER", "0");
  }

  String run(String... arguments) {
    return succeed(arguments).output();
  }

  private Subprocess.Result succeed(String... arguments) {
    Subprocess.Result result = attempt(arguments);
    if (result.status() != 0) {
      String problem = "git " + arguments[0] + " failed: " + result.errors();
      throw NO_ANSWER.matcher(problem).find()
          ? new Unreachable(problem, null)
          : new Failure(problem);
    }
    return result;
  }

  /** The records that a command prints with {@code -z}. */
  List<String> records(String... arguments) {
    return succeed(arguments).records();
  }

  /** The objects with these ids, in the form that {@code cat-file --batch} prints. */
  InputStream objects(Collection<String> ids) throws IOException {
    Path asked = FileOutput.write(directory.resolve(".git/asked"), String.join("\n", ids) + "\n");
    Path answer = directory.resolve(".git/answer");
    Subprocess.Result result =
        execute(
            process("cat-file", "--batch")
                .redirectInput(asked.toFile())
                .redirectOutput(answer.toFile()));
    if (result.status() != 0) {
      throw new Failure("git cat-file failed: " + result.errors());
    }
    return new BufferedInputStream(Files.newInputStream(answer));
  }

  Subprocess.Result attempt(String... arguments) {
    if (ssh == null || !CONNECTING.contains(arguments[0])) {
      return execute(process(arguments));
    }
    return ssh.run(
        options -> {
          variables.put("GIT_SSH_COMMAND", sshCommand + options);
          return execute(process(arguments));
        });
  }

  private ProcessBuilder process(String... arguments) {
    List<String> command = new ArrayList<>(List.of("git"));
    settings.forEach(setting -> command.addAll(List.of("-c", setting)));
    command.addAll(List.of(arguments));
    return Subprocess.builder(command, directory);
  }

  private Subprocess.Result execute(ProcessBuilder process) {
    try {
      return Subprocess.run(process, variables, TIME_LIMIT);
    } catch (IOException e) {
      throw Failure.cannot("run git, which this module needs", e);
    }
  }
}
