package dev.tfbundle.upload.oci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestAuthority;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import org.bouncycastle.crypto.generators.OpenBSDBCrypt;

/** Debian's real registry on loopback, with TLS and a password. */
final class DockerRegistry implements AutoCloseable {
  static final String USER = "ops";
  static final String PASSWORD = "a-sample-password";

  private final Process process;
  private final Path log;
  private final int port;

  DockerRegistry(Path home, boolean readOnly) throws IOException {
    String program = Programs.require("docker-registry");
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      port = free.getLocalPort();
    }
    Files.createDirectories(home);
    Files.writeString(home.resolve("server.pem"), TestAuthority.serverPem());
    Files.writeString(
        home.resolve("htpasswd"),
        USER + ":" + OpenBSDBCrypt.generate(PASSWORD.toCharArray(), new byte[16], 4) + "\n");
    Files.writeString(
        home.resolve("config.yml"),
        """
        version: 0.1
        storage:
          filesystem: {rootdirectory: '%s'}
          maintenance: {readonly: {enabled: %s}}
        http:
          addr: 127.0.0.1:%d
          tls: {certificate: server.pem, key: server.pem}
        auth:
          htpasswd: {realm: sample, path: htpasswd}
        """
            .formatted(home.resolve("data"), readOnly, port));
    log = home.resolve("log");
    process =
        new ProcessBuilder(program, "serve", "config.yml")
            .directory(home.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
  }

  boolean isListening() {
    String said = new String(Disk.read(log, Integer.MAX_VALUE), UTF_8);
    assertThat(process.isAlive()).as(said).isTrue();
    return said.contains("listening on");
  }

  String host() {
    return "127.0.0.1:" + port;
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
