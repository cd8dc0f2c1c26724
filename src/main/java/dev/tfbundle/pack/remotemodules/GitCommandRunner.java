package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.ssh.SshConnection;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.UnreachableFailure;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Subprocess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs the user's own {@code git}, so that their credentials and SSH set-up apply. */
final class GitCommandRunner {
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
          "fetch.unpackLimit=1",
          "core.fsync=none",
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
  GitCommandRunner(
      Path directory,
      String url,
      Environment environment,
      boolean offline,
      GitTransportSetup transports)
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
    // This is all that git needs of a repository, and spares a process.
    Files.createDirectories(directory.resolve(".git/objects"));
    Files.createDirectory(directory.resolve(".git/refs"));
    FileOutput.write(directory.resolve(".git/HEAD"), "ref: refs/heads/none\n");
    GitUrlCredentials login = GitUrlCredentials.of(url);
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
      transports.setUp(this, login.url());
    }
  }

  /** From now on, commands that connect wait for their turn at this server. */
  void connectThrough(SshConnection connection, String command) {
    ssh = connection;
    sshCommand = command;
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
          ? new UnreachableFailure(problem, null)
          : new Failure(problem);
    }
    return result;
  }

  /** The records that a command prints with {@code -z}. */
  List<String> records(String... arguments) {
    return succeed(arguments).records();
  }

  /**
   * A file with the objects of these ids, in the form that {@code cat-file --batch} prints. The
   * next call replaces it.
   */
  Path objects(Collection<String> ids) throws IOException {
    Path asked = FileOutput.write(directory.resolve(".git/asked"), String.join("\n", ids) + "\n");
    Path answer = directory.resolve(".git/answer");
    Subprocess.Result result =
        execute(
            process("cat-file", "--batch", "--buffer")
                .redirectInput(asked.toFile())
                .redirectOutput(answer.toFile()));
    if (result.status() != 0) {
      throw new Failure("git cat-file failed: " + result.errors());
    }
    return answer;
  }

  /** The keys that the user's config sets, a line each. */
  String usersSettings() {
    return execute(Subprocess.builder(List.of("git", "config", "--list", "--name-only"), directory))
        .output();
  }

  /** All of the origin's refs. The older protocol gives them in one request, and not in two. */
  String listRefs() {
    settings.add("protocol.version=0");
    try {
      return run("ls-remote", "--symref", "origin");
    } finally {
      settings.remove(settings.size() - 1);
    }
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
