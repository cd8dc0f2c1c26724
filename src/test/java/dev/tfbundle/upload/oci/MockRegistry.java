package dev.tfbundle.upload.oci;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.testing.TestServer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The push side of the distribution specification, behind bearer tokens. */
public final class MockRegistry {
  final Map<String, byte[]> stored = new HashMap<>();
  final List<String> chunks = new ArrayList<>();
  int leastChunk;

  /** The chunk, counted from 1, of which only a part arrives. */
  int cutChunk;

  boolean forgetsCutSessions;

  /** The longest body that a proxy before it lets through. */
  int mostAtOnce = Integer.MAX_VALUE;

  /** How it says that a chunk has arrived. */
  int chunkStatus = 202;

  boolean hangsUpOnLongBodies;
  boolean takesTags = true;

  private final TestServer server;
  private final Map<String, ByteArrayOutputStream> sessions = new HashMap<>();
  private int locations;

  public MockRegistry(TestServer server) {
    this.server = server;
    server.on("/token", this::token);
    server.on("/v2/.*", this::answer);
  }

  private void token(HttpExchange exchange) throws IOException {
    boolean granted =
        TestServer.header(exchange, "Authorization")
                .equals("Basic " + PushWorkspace.encoded(DockerRegistry.PASSWORD))
            && exchange.getRequestURI().getQuery().contains("push");
    TestServer.reply(exchange, granted ? 200 : 401, granted ? "{\"token\":\"sample-bearer\"}" : "");
  }

  private synchronized void answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String repository = path.replaceFirst("/(blobs|manifests)/.*", "");
    byte[] body = exchange.getRequestBody().readAllBytes();
    String method = exchange.getRequestMethod();
    if (!TestServer.header(exchange, "Authorization").equals("Bearer sample-bearer")) {
      TestServer.reply(
          exchange,
          401,
          "",
          "WWW-Authenticate",
          "Bearer realm=\"%s\",service=\"mock\",scope=\"repository:%s:pull,push\""
              .formatted(server.url("/token"), repository.substring("/v2/".length())));
    } else if (method.equals("POST")) {
      goOn(exchange, 202, repository, new ByteArrayOutputStream());
    } else if (path.contains("/blobs/uploads/")) {
      upload(exchange, repository, body);
    } else if (method.equals("PUT")) {
      putManifest(exchange, repository, body);
    } else {
      byte[] found = stored.get(path);
      TestServer.reply(
          exchange,
          found == null ? 404 : 200,
          found == null || method.equals("HEAD") ? new byte[0] : found);
    }
  }

  private void putManifest(HttpExchange exchange, String repository, byte[] body)
      throws IOException {
    String path = exchange.getRequestURI().getPath();
    Matcher named = Pattern.compile("sha256:\\w+").matcher(new String(body, UTF_8));
    boolean whole =
        named
            .results()
            .map(digest -> digest.group())
            .allMatch(
                digest ->
                    stored.containsKey(repository + "/blobs/" + digest)
                        || stored.containsKey(repository + "/manifests/" + digest));
    if (!whole || (!takesTags && !path.contains(":"))) {
      TestServer.reply(exchange, whole ? 403 : 400, "");
      return;
    }
    stored.put(path, body);
    TestServer.reply(exchange, 201, "");
  }

  private void upload(HttpExchange exchange, String repository, byte[] body) throws IOException {
    String query = exchange.getRequestURI().getQuery();
    String state = query.replaceFirst("&.*", "");
    String range = TestServer.header(exchange, "Content-Range");
    ByteArrayOutputStream received = sessions.get(state);
    if (received == null) {
      TestServer.reply(exchange, 404, "");
    } else if (body.length > mostAtOnce) {
      if (hangsUpOnLongBodies) {
        throw new IOException("cut on purpose");
      }
      TestServer.reply(exchange, 413, "");
    } else if (exchange.getRequestMethod().equals("GET")) {
      goOn(exchange, 204, repository, received);
    } else if (exchange.getRequestMethod().equals("PUT")) {
      received.write(body);
      String digest = "sha256:" + Sha256.of(received.toByteArray());
      boolean matches = query.equals(state + "&digest=" + digest);
      if (matches) {
        stored.put(repository + "/blobs/" + digest, received.toByteArray());
      }
      TestServer.reply(exchange, matches ? 201 : 400, "");

    } else if (!range.equals(received.size() + "-" + (received.size() + body.length - 1))) {
      TestServer.reply(exchange, 416, "");
    } else {
      chunks.add(range);
      if (chunks.size() == cutChunk) {
        received.write(body, 0, 100);
        if (forgetsCutSessions) {
          sessions.clear();
        }
        throw new IOException("cut on purpose");
      }
      received.write(body);
      goOn(exchange, chunkStatus, repository, received);
    }
  }

  /** Each answer names a new location, and ends the one before. */
  private void goOn(
      HttpExchange exchange, int status, String repository, ByteArrayOutputStream received)
      throws IOException {
    String state = "state=" + locations++;
    sessions.values().remove(received);
    sessions.put(state, received);
    TestServer.reply(
        exchange,
        status,
        "",
        "Location",
        repository + "/blobs/uploads/session?" + state,
        "Range",
        "0-" + Math.max(0, received.size() - 1),
        "OCI-Chunk-Min-Length",
        Integer.toString(leastChunk));
  }

  /** A Docker config file that logs in here. */
  public byte[] dockerConfig() {
    return JsonWriter.compact(
        Map.of(
            "auths",
            Map.of(server.host(), Map.of("auth", PushWorkspace.encoded(DockerRegistry.PASSWORD)))));
  }
}
