package dev.tfbundle.site.server;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.support.Failure;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** A read-only HTTP server. */
public final class SiteServer implements Closeable {
  private final HttpServer server;
  private final ServerLimits limits;
  private final RequestThreads threads;
  private boolean started;
  private boolean closed;

  /** What is served. Many threads ask at once. */
  public interface Answers {
    /**
     * The origin is the scheme and host that the client used, or empty if it named no plain host.
     * The method is GET, which stands for HEAD too, or POST. The path is decoded, and has no prefix
     * or leading slash; the query is as it was sent, or empty. A {@link Failure} means that the
     * request is malformed. The server opens each resource exactly once, and closes its body.
     */
    Optional<RouteResource> answer(
        String origin, String method, String path, String query, byte[] body);
  }

  /**
   * A request that has ended. The path is the one that {@link Answers} is given; only one outside
   * the prefix keeps its leading slash. The method, path and problem can hold any character.
   */
  public record Exchange(
      String client,
      String method,
      String path,
      int status,
      long bytes,
      @Nullable String problem) {}

  private SiteServer(HttpServer server, ServerLimits limits) {
    this.server = server;
    this.limits = limits;
    this.threads = new RequestThreads(limits);
    server.setExecutor(threads);
  }

  /** Takes the port. Clients wait until {@link #start}. */
  public static SiteServer listen(InetSocketAddress address, @Nullable SSLContext tls) {
    return listen(address, tls, ServerLimits.STATED);
  }

  static SiteServer listen(
      InetSocketAddress address, @Nullable SSLContext tls, ServerLimits limits) {
    ServerLimits.configureTheJdk();
    try {
      if (tls == null) {
        return new SiteServer(HttpServer.create(address, ServerLimits.BACKLOG), limits);
      }
      HttpsServer secure = HttpsServer.create(address, ServerLimits.BACKLOG);
      secure.setHttpsConfigurator(new HttpsConfigurator(tls));
      return new SiteServer(secure, limits);
    } catch (IOException e) {
      throw Failure.cannot(
          "listen on port " + address.getPort() + " of " + address.getHostString(), e);
    }
  }

  public int port() {
    return server.getAddress().getPort();
  }

  /** {@code pathPrefix} is empty, or is a decoded path with a leading slash and no final one. */
  public synchronized void start(String pathPrefix, Answers answers, Consumer<Exchange> log) {
    server.createContext(
        "/",
        http ->
            new RequestHandler(http, threads.clientTimeout(), limits)
                .handle(pathPrefix, answers, log));
    server.start();
    started = true;
  }

  /** Takes no more connections, and gives running requests a minute to finish. */
  @Override
  public synchronized void close() {
    if (closed) {
      return;
    }
    closed = true;
    if (!started) {
      // Only a running server lets go of its port.
      server.start();
    }
    if (!threads.awaitIdle(Duration.ZERO)) {
      // This closes the port at once, but Java 17 may sit out the delay when nothing is left to do.
      RequestThreads.daemon(() -> server.stop((int) limits.closing().toSeconds())).start();
      threads.awaitIdle(limits.closing());
    }
    server.stop(0);
    threads.close();
  }
}
