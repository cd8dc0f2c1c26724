package dev.tfbundle.upload.enterprise;

import static dev.tfbundle.support.json.JsonWriter.object;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.testing.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The admin API for Terraform versions, as its reference describes it. It ignores the filter. */
public final class MockEnterprise implements HttpHandler {
  public static final String TOKEN = "site-admin-token";

  final List<Map<String, Object>> versions = new CopyOnWriteArrayList<>();

  public MockEnterprise() {
    // More than one page of them.
    IntStream.range(0, 130)
        .forEach(
            i ->
                versions.add(
                    object(
                        "version",
                        "0.1." + i,
                        "url",
                        "https://files.example.test/" + i,
                        "sha",
                        "0".repeat(64))));
  }

  Json last() {
    return Json.parse(JsonWriter.compact(versions.get(versions.size() - 1)), "version");
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    String authorization = TestServer.header(exchange, "Authorization");
    if (!authorization.equals("Bearer " + TOKEN)) {
      reply(
          exchange,
          authorization.equals("Bearer ordinary-user") ? 404 : 401,
          object("errors", List.of("refused")));
    } else if (exchange.getRequestMethod().equals("GET")) {
      int page =
          Integer.parseInt(
              exchange.getRequestURI().getQuery().replaceFirst(".*page\\[number]=(\\d+).*", "$1"));
      List<Object> data =
          IntStream.range(0, versions.size())
              .skip(100L * (page - 1))
              .limit(100)
              .mapToObj(this::resource)
              .toList();
      reply(
          exchange,
          200,
          object(
              "data",
              data,
              "meta",
              object(
                  "pagination",
                  object("next-page", 100 * page < versions.size() ? page + 1 : null))));
    } else {
      store(exchange);
    }
  }

  private void store(HttpExchange exchange) throws IOException {
    Json data = Json.parse(exchange.getRequestBody().readAllBytes(), "request").get("data");
    Json attributes = data.get("attributes");
    boolean formsAgree =
        attributes.get("archs").list().stream()
            .filter(each -> each.get("arch").string().equals("amd64"))
            .allMatch(
                each ->
                    Stream.of("url", "sha")
                        .allMatch(
                            name ->
                                each.get(name)
                                    .optionalString()
                                    .equals(attributes.get(name).optionalString())));
    boolean creating = exchange.getRequestMethod().equals("POST");
    if (!TestServer.header(exchange, "Content-Type").equals("application/vnd.api+json")
        || !data.get("type").string().equals("terraform-versions")
        || !formsAgree
        || (creating
            && !attributes.get("version").string().matches("\\d+\\.\\d+\\.\\d+(-bundle\\w+)?"))) {
      reply(
          exchange,
          422,
          object(
              "errors",
              List.of(object("title", "invalid attribute", "detail", "Version is invalid"))));
      return;
    }
    int index =
        creating
            ? versions.size()
            : Integer.parseInt(exchange.getRequestURI().getPath().replaceFirst(".*/tool-", ""));
    if (creating) {
      versions.add(object());
    }
    attributes.members().forEach(versions.get(index)::put);
    reply(exchange, creating ? 201 : 200, object("data", resource(index)));
  }

  private Object resource(int index) {
    return object(
        "id", "tool-" + index, "type", "terraform-versions", "attributes", versions.get(index));
  }

  private static void reply(HttpExchange exchange, int status, Object body) throws IOException {
    TestServer.reply(
        exchange, status, JsonWriter.compact(body), "Content-Type", "application/vnd.api+json");
  }
}
