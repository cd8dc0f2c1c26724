package dev.tfbundle.net.ssh;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Subprocess;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Runs git's commands against one SSH server. The first may ask the user for a passphrase or about
 * a host key, and so runs alone. The rest share its connection where ssh can, and may not ask.
 * Thread-safe.
 */
public final class SshConnection {
  /** By default sshd takes ten unfinished log-ins, and ten sessions on one connection. */
  private static final int AT_ONCE = 8;

  private static final int ATTEMPTS = 5;
  private static final Duration FIRST_WAIT = Duration.ofMillis(250);
  private static final Pattern DROPPED =
      Pattern.compile("_exchange_identification|Connection (closed|reset) by \\S+ port");
  private static final Pattern WANTS_ANSWER =
      Pattern.compile("Permission denied \\(|Host key verification failed");

  /** One git command. It adds these options to the user's ssh command. */
  public interface Command {
    Subprocess.Result run(String options);
  }

  /** What the next command may expect. */
  private enum State {
    NEW,
    LOGGED_IN,
    ASKS_EACH_TIME
  }

  private final Semaphore slots = new Semaphore(AT_ONCE);
  private final Object terminal;
  private final Reporter reporter;
  private final boolean isOpenSsh;
  private final @Nullable Path socket;
  private volatile State state = State.NEW;
  private Subprocess.@Nullable Result refusal;

  /**
   * @param terminal held by whichever connection may be asking
   * @param isOpenSsh if not, it cannot be told not to ask, and each command runs alone
   * @param socket where to share the connection, if we do
   */
  SshConnection(Object terminal, Reporter reporter, boolean isOpenSsh, @Nullable Path socket) {
    this.terminal = terminal;
    this.reporter = reporter;
    this.isOpenSsh = isOpenSsh;
    this.socket = socket;
  }

  public Subprocess.Result run(Command command) {
    slots.acquireUninterruptibly();
    try {
      for (int attempt = 1; ; attempt++) {
        Subprocess.Result result = attempt(command);
        if (result.status() == 0 || !DROPPED.matcher(result.errors()).find()) {
          return result;
        }
        if (attempt == ATTEMPTS) {
          throw new Failure(
              "The SSH server dropped the connection before log-in, "
                  + ATTEMPTS
                  + " times: "
                  + result.errors().lines().findFirst().orElse("")
                  + ". It may be limiting new connections. Try again later, or with a lower"
                  + " -parallelism.");
        }
        WorkerPool.sleep(FIRST_WAIT.multipliedBy(1L << (attempt - 1)));
      }
    } finally {
      slots.release();
    }
  }

  private Subprocess.Result attempt(Command command) {
    if (state != State.LOGGED_IN) {
      synchronized (terminal) {
        if (state != State.LOGGED_IN) {
          return asking(command);
        }
      }
    }
    Subprocess.Result result =
        command.run(" -o BatchMode=yes" + (socket == null ? "" : " -S " + socket));
    if (!wantsAnswer(result)) {
      return result;
    }
    synchronized (terminal) {
      if (socket == null) {
        state = State.ASKS_EACH_TIME;
      }
      return asking(command);
    }
  }

  /** Once the user has said no, or the server has, nobody is asked again. */
  private Subprocess.Result asking(Command command) {
    if (refusal != null) {
      return refusal;
    }
    // If this process is killed, the shared connection ends by itself.
    String options =
        socket == null ? "" : " -o ControlMaster=auto -o ControlPersist=120 -S " + socket;
    Subprocess.Result result = reporter.yieldingTerminal(() -> command.run(options));
    if (wantsAnswer(result)) {
      refusal = result;
    } else if (state == State.NEW && isOpenSsh && (result.status() == 0 || isShared())) {
      state = State.LOGGED_IN;
    }
    return result;
  }

  private static boolean wantsAnswer(Subprocess.Result result) {
    return result.status() != 0 && WANTS_ANSWER.matcher(result.errors()).find();
  }

  private boolean isShared() {
    return socket != null && Files.exists(socket);
  }

  /** The options that end the shared connection, if there is one. */
  Optional<String> closingOptions() {
    return isShared() ? Optional.of(" -O exit -S " + socket) : Optional.empty();
  }
}
