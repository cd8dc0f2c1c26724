package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.CaCertificateFiles;
import dev.tfbundle.net.ClientCertificate;
import dev.tfbundle.net.Urls;
import dev.tfbundle.net.ssh.SshConnections;
import dev.tfbundle.net.ssh.SshDestination;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.FileOutput;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * How the user's git reaches a repository. It is asked about a URL only if it has settings that
 * could matter. Thread-safe.
 */
final class GitTransportSetup implements Closeable {
  private final Environment environment;
  private final Supplier<Path> temporaryPaths;
  private final SshConnections ssh;
  private final Memo<String, String> once = new Memo<>();

  GitTransportSetup(Environment environment, Supplier<Path> temporaryPaths, Reporter reporter) {
    this.environment = environment;
    this.temporaryPaths = temporaryPaths;
    this.ssh = new SshConnections(environment, reporter);
  }

  /** Gives git what it needs to reach {@code url}, which is its origin. */
  void setUp(GitCommandRunner git, String url) throws IOException {
    // The user's insteadOf rules may lead to another transport.
    String target =
        maySet(git, "url.")
            ? git.attempt("ls-remote", "--get-url", "origin").output().strip()
            : url;
    Optional<SshDestination> server = SshDestination.of(target);
    if (server.isPresent()) {
      String command = sshCommand(git);
      git.connectThrough(ssh.to(server.get(), command), command);
    } else if (Urls.isHttp(target)) {
      passOnTls(git, target);
    }
  }

  /**
   * Whether git has no setting or variable that could lead it elsewhere over HTTPS than our own
   * client goes, or forbid it to.
   */
  boolean hasPlainHttp(GitCommandRunner git) {
    return Stream.of("url.", "http.", "protocol.").noneMatch(prefix -> maySet(git, prefix))
        && environment.get("GIT_ALLOW_PROTOCOL", "ALL_PROXY", "all_proxy").isEmpty();
  }

  /** A conditional include may hold anything. */
  private boolean maySet(GitCommandRunner git, String keyPrefix) {
    return once.get("keys", () -> git.usersSettings())
        .lines()
        .anyMatch(key -> key.startsWith(keyPrefix) || key.startsWith("includeif."));
  }

  /** In git's own order of preference. GIT_SSH is a path, and the others are shell commands. */
  private String sshCommand(GitCommandRunner git) {
    return environment
        .get("GIT_SSH_COMMAND")
        .or(
            () ->
                Optional.of(
                        maySet(git, "core.sshcommand")
                            ? git.attempt("config", "core.sshCommand").output().strip()
                            : "")
                    .filter(set -> !set.isEmpty()))
        .or(() -> environment.get("GIT_SSH").map(MessageText::shellWord))
        .orElse("ssh");
  }

  /**
   * Gives git our certificate authorities and client certificate, unless it has settings of its own
   * for them.
   */
  private void passOnTls(GitCommandRunner git, String target) {
    Optional<ClientCertificate> identity = ClientCertificate.of(environment);
    boolean hasAuthorities =
        environment.get("SSL_CERT_FILE", "SSL_CERT_DIR").isPresent()
            && environment.get("GIT_SSL_CAINFO", "GIT_SSL_CAPATH").isEmpty();
    if (!hasAuthorities && identity.isEmpty()) {
      return;
    }
    String own =
        maySet(git, "http.")
            ? git.attempt("config", "--get-urlmatch", "http", target).output()
            : "";
    if (hasAuthorities && !own.contains("http.sslcainfo ") && !own.contains("http.sslcapath ")) {
      // Git takes one file in place of its usual ones, so the system's go into it too.
      git.set(
          "http.sslCAInfo="
              + once.get(
                  "authorities",
                  () ->
                      FileOutput.write(temporaryPaths.get(), CaCertificateFiles.pem(environment))
                          .toString()));
    }
    if (identity.isPresent()
        && !own.contains("http.sslcert ")
        && environment.get("GIT_SSL_CERT").isEmpty()) {
      git.set(
          "http.sslCert=" + identity.get().certificate(), "http.sslKey=" + identity.get().key());
    }
  }

  @Override
  public void close() throws IOException {
    ssh.close();
  }
}
