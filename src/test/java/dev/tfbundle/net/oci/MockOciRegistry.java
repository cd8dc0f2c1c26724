package dev.tfbundle.net.oci;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.testing.TestServer;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import okio.ByteString;

/** The pull side of the distribution specification, behind bearer tokens. */
final class MockOciRegistry {
  static final String BASIC = "Basic " + ByteString.encodeUtf8("reader:open-sesame").base64();

  final AtomicInteger generation = new AtomicInteger();
  private final TestServer server;
  private final Map<String, TreeSet<String>> tags = new ConcurrentHashMap<>();

  MockOciRegistry(TestServer server) {
    this.server = server;
    server.on("/token", this::token);
    server.on("/v2/.*", this::pull);
  }

  private void token(HttpExchange exchange) throws IOException {
    String asked =
        exchange.getRequestURI().getQuery()
            + URLDecoder.decode(new String(exchange.getRequestBody().readAllBytes(), UTF_8), UTF_8);
    boolean known =
        TestServer.header(exchange, "Authorization").equals(BASIC)
            || asked.contains("refresh_token=my-identity");
    String name = asked.replaceFirst(".*scope=repository:([^:]+):pull.*", "$1");
    TestServer.reply(
        exchange, known ? 200 : 401, known ? "{\"token\":\"" + tokenFor(name) + "\"}" : "");
  }

  private String tokenFor(String name) {
    return "granted-" + Sha256.of(name + generation.get());
  }

  void pull(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    String name = path.replaceFirst("/v2/(.*)/(tags|manifests|blobs)/.*", "$1");
    if (!TestServer.header(exchange, "Authorization").equals("Bearer " + tokenFor(name))) {
      TestServer.reply(
          exchange,
          401,
          "",
          "WWW-Authenticate",
          "Bearer realm=\""
              + server.url("/token")
              + "\",service=\"mock\",scope=\"repository:"
              + name
              + ":pull\"");
    } else if (path.endsWith("/tags/list") && tags.containsKey(name)) {
      String last = Objects.toString(exchange.getRequestURI().getQuery(), "").replace("last=", "");
      String tag = tags.get(name).higher(last);
      if (tags.get(name).higher(tag) != null) {
        exchange.getResponseHeaders().set("Link", "<" + path + "?last=" + tag + ">; rel=\"next\"");
      }
      TestServer.reply(exchange, 200, "{\"tags\":[\"" + tag + "\"]}");
    } else {
      server.serve(exchange);
    }
  }

  private String put(String name, String kind, byte[] content) {
    String digest = "sha256:" + Sha256.of(content);
    server.files().put("/v2/" + name + "/" + kind + "/" + digest, content);
    return digest;
  }

  private byte[] manifest(String name, String type, byte[] zip) {
    return JsonWriter.compact(
        Map.of(
            "artifactType",
            type,
            "layers",
            List.of(Map.of("mediaType", "archive/zip", "digest", put(name, "blobs", zip)))));
  }

  private String tag(String name, String tag, byte[] document) {
    tags.computeIfAbsent(name, unused -> new TreeSet<>()).add(tag);
    server.files().put("/v2/" + name + "/manifests/" + tag, document);
    return put(name, "manifests", document);
  }

  /** Returns the manifest's digest. */
  String module(String name, String tag, byte[] zip) {
    return tag(name, tag, manifest(name, "application/vnd.opentofu.modulepkg", zip));
  }

  void provider(String name, String tag, byte[] zip) {
    String type = "application/vnd.opentofu.provider-target";
    Platform here = Platform.ofThisMachine();
    Map<String, Object> entry =
        Map.of(
            "mediaType",
            "application/vnd.oci.image.manifest.v1+json",
            "artifactType",
            type,
            "digest",
            put(name, "manifests", manifest(name, type, zip)),
            "platform",
            Map.of("os", here.os(), "architecture", here.arch()));
    tag(
        name,
        tag,
        JsonWriter.compact(
            Map.of(
                "artifactType", "application/vnd.opentofu.provider", "manifests", List.of(entry))));
  }
}
