package dev.tfbundle.net.ssh;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A build's SSH connections: one for each server and each ssh command of the user's. Thread-safe.
 */
public final class SshConnections implements Closeable {
  /**
   * A socket's path holds 103 bytes on macOS, and ssh adds 17. These characters need no quoting.
   */
  private static final Pattern SOCKET_PATH = Pattern.compile("[\\w./-]{1,86}");

  private record Key(SshDestination server, String sshCommand) {}

  private final Map<Key, SshConnection> connections = new HashMap<>();
  private final Object terminal = new Object();
  private final Environment environment;
  private final Reporter reporter;
  private @Nullable TemporaryDirectory sockets;

  public SshConnections(Environment environment, Reporter reporter) {
    this.environment = environment;
    this.reporter = reporter;
  }

  public synchronized SshConnection to(SshDestination server, String sshCommand)
      throws IOException {
    Key key = new Key(server, sshCommand);
    SshConnection connection = connections.get(key);
    if (connection == null) {
      // OpenSSH prints its settings for a server, and connects to nothing.
      List<String> settings = ssh(key, " -G").output().lines().toList();
      boolean isOpenSsh = settings.stream().anyMatch(line -> line.startsWith("batchmode "));
      boolean sharesItself = settings.stream().anyMatch(line -> line.startsWith("controlpath "));
      connection =
          new SshConnection(
              terminal,
              reporter,
              isOpenSsh,
              isOpenSsh && !sharesItself && !environment.isWindows() ? newSocket() : null);
      connections.put(key, connection);
    }
    return connection;
  }

  private @Nullable Path newSocket() throws IOException {
    if (sockets == null) {
      sockets = TemporaryDirectory.inSystemDirectory();
    }
    Path socket = requireNonNull(sockets).newPath();
    return SOCKET_PATH.matcher(socket.toString()).matches() ? socket : null;
  }

  /** The user's command is written for git's shell, so git starts it. */
  private Subprocess.Result ssh(Key key, String options) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                "git",
                "-c",
                "alias.bundle-ssh=!eval \"$GIT_SSH_COMMAND\" '\"$@\"' #",
                "bundle-ssh"));
    command.addAll(key.server.arguments());
    Map<String, String> variables = new HashMap<>(environment.variables());
    variables.put("GIT_SSH_COMMAND", key.sshCommand + options);
    return Subprocess.run(
        command, environment.workingDirectory(), variables, Duration.ofMinutes(1));
  }

  @Override
  public synchronized void close() throws IOException {
    try (TemporaryDirectory directory = sockets) {
      for (Map.Entry<Key, SshConnection> open : connections.entrySet()) {
        Optional<String> options = open.getValue().closingOptions();
        if (options.isPresent()) {
          ssh(open.getKey(), options.get());
        }
      }
    }
  }
}
