package dev.tfbundle.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A web server on loopback that serves files from memory, honours Range and records requests. */
public final class TestServer implements AutoCloseable {
  /** A request that arrived. */
  public record Seen(
      String method, String path, String query, String authorization, String range) {}

  private final HttpServer server;
  private final String scheme;
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Map<String, byte[]> files = new ConcurrentHashMap<>();
  private final List<Map.Entry<Pattern, HttpHandler>> handlers = new CopyOnWriteArrayList<>();
  private final List<Seen> requests = new CopyOnWriteArrayList<>();

  static {
    System.setProperty("sun.net.httpserver.nodelay", "true");
  }

  private TestServer(HttpServer server, String scheme) {
    this.server = server;
    this.scheme = scheme;
    server.setExecutor(threads);
    server.createContext("/", this::dispatch);
    server.start();
  }

  public static TestServer https() throws IOException {
    HttpsServer server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 200);
    server.setHttpsConfigurator(new HttpsConfigurator(TestAuthority.serverContext()));
    return new TestServer(server, "https");
  }

  public static TestServer plain() throws IOException {
    return new TestServer(HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 200), "http");
  }

  public int port() {
    return server.getAddress().getPort();
  }

  public String host() {
    return "127.0.0.1:" + port();
  }

  public String url(String path) {
    return scheme + "://" + host() + path;
  }

  public Map<String, byte[]> files() {
    return files;
  }

  public void put(String path, String text) {
    files.put(path, text.getBytes(UTF_8));
  }

  public String text(String path) {
    return new String(files.get(path), UTF_8);
  }

  /** Serves a directory's files under a path. */
  public void putAll(String prefix, Path directory) throws IOException {
    try (Stream<Path> all = Files.walk(directory)) {
      for (Path file : all.filter(Files::isRegularFile).toList()) {
        files.put(prefix + Disk.relative(directory, file), Files.readAllBytes(file));
      }
    }
  }

  /** Takes over the paths that match, also from an earlier handler. */
  public void on(String pathPattern, HttpHandler handler) {
    handlers.add(0, Map.entry(Pattern.compile(pathPattern), handler));
  }

  /** Takes over only the next few requests that match. */
  public void onNext(int times, String pathPattern, HttpHandler handler) {
    AtomicInteger left = new AtomicInteger(times);
    on(
        pathPattern,
        exchange ->
            (left.getAndDecrement() > 0 ? handler : (HttpHandler) this::serve).handle(exchange));
  }

  public void behave() {
    handlers.clear();
  }

  public List<Seen> requests(String pathPattern) {
    return requests.stream().filter(seen -> seen.path.matches(pathPattern)).toList();
  }

  public void forgetRequests() {
    requests.clear();
  }

  private void dispatch(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    requests.add(
        new Seen(
            exchange.getRequestMethod(),
            path,
            Objects.toString(exchange.getRequestURI().getQuery(), ""),
            header(exchange, "Authorization"),
            header(exchange, "Range")));
    handlers.stream()
        .filter(entry -> entry.getKey().matcher(path).matches())
        .map(Map.Entry::getValue)
        .findFirst()
        .orElse(this::serve)
        .handle(exchange);
    exchange.close();
  }

  public static String header(HttpExchange exchange, String name) {
    return Objects.toString(exchange.getRequestHeaders().getFirst(name), "");
  }

  public byte[] fileFor(HttpExchange exchange) {
    return files.get(exchange.getRequestURI().getPath());
  }

  public void serve(HttpExchange exchange) throws IOException {
    serveAtMost(exchange, Integer.MAX_VALUE, Duration.ZERO);
  }

  /** Promises the whole file, sends only some of it, waits, and drops the connection. */
  public void serveAtMost(HttpExchange exchange, int most, Duration stall) throws IOException {
    byte[] file = fileFor(exchange);
    String range = header(exchange, "Range");
    int start = range.isEmpty() ? 0 : Integer.parseInt(range.replaceAll("\\D", ""));
    if (file != null && exchange.getRequestMethod().equals("HEAD")) {
      reply(exchange, 200, "");
      return;
    }
    if (file == null || start >= Math.max(1, file.length)) {
      reply(exchange, file == null ? 404 : 416, "");
      return;
    }
    exchange
        .getResponseHeaders()
        .set(
            "Content-Type",
            file.length > 0 && file[0] == '{' ? "application/json" : "application/octet-stream");
    if (start > 0) {
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + start + "-" + (file.length - 1) + "/" + file.length);
    }
    exchange.sendResponseHeaders(start > 0 ? 206 : 200, file.length - start);
    exchange.getResponseBody().write(file, start, Math.min(most, file.length - start));
    exchange.getResponseBody().flush();
    if (most < file.length - start) {
      WorkerPool.sleep(stall);
      throw new IOException("cut on purpose");
    }
  }

  public static void reply(HttpExchange exchange, int status, String body, String... headers)
      throws IOException {
    reply(exchange, status, body.getBytes(UTF_8), headers);
  }

  public static void reply(HttpExchange exchange, int status, byte[] body, String... headers)
      throws IOException {
    for (int i = 0; i < headers.length; i += 2) {
      exchange.getResponseHeaders().set(headers[i], headers[i + 1]);
    }
    exchange.sendResponseHeaders(status, body.length == 0 ? -1 : body.length);
    if (body.length > 0) {
      exchange.getResponseBody().write(body);
    }
  }

  @Override
  public void close() {
    if (!threads.isShutdown()) {
      threads.shutdownNow();
      server.stop(0);
    }
  }
}
