package dev.tfbundle.testing;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.WorkerPool;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;

/** Real nginx on loopback, serving a directory over HTTPS. */
public final class Nginx implements AutoCloseable {
  private final Process process;
  private final int port;

  /** {@code directives} go in the server block, and {@code listenOptions} after its address. */
  public Nginx(String program, Path home, String listenOptions, String directives)
      throws IOException {
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      port = free.getLocalPort();
    }
    Files.createDirectories(home);
    Files.writeString(home.resolve("server.pem"), TestAuthority.serverPem());
    String temporaryPaths =
        Stream.of("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
            .map(kind -> kind + "_temp_path " + kind + ";")
            .collect(joining(" "));
    Files.writeString(
        home.resolve("nginx.conf"),
        """
        daemon off; master_process off; pid nginx.pid; error_log error.log;
        events {}
        http {
          access_log off; %s
          server {
            listen 127.0.0.1:%d ssl %s;
            ssl_certificate server.pem; ssl_certificate_key server.pem; ssl_protocols TLSv1.2 TLSv1.3;
            %s
          }
        }
        """
            .formatted(temporaryPaths, port, listenOptions, directives));
    process =
        new ProcessBuilder(program, "-p", home + "/", "-c", "nginx.conf", "-e", "error.log")
            .redirectErrorStream(true)
            .redirectOutput(home.resolve("output.log").toFile())
            .start();
    while (!Files.exists(home.resolve("nginx.pid"))) {
      if (!process.isAlive()) {
        throw new IOException(
            "nginx did not start: " + Files.readString(home.resolve("output.log")));
      }
      WorkerPool.sleep(Duration.ofMillis(10));
    }
  }

  public String url(String path) {
    return "https://127.0.0.1:" + port + path;
  }

  @Override
  public void close() {
    process.destroy();
    process.onExit().join();
  }
}
