package dev.tfbundle.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the repositories under a directory by git's own smart HTTP program. */
public record GitBackend(Path repositories, String prefix) implements HttpHandler {
  @Override
  public void handle(HttpExchange exchange) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(Programs.require("git"), "http-backend")
            .redirectError(ProcessBuilder.Redirect.DISCARD);
    builder
        .environment()
        .putAll(
            Map.of(
                "GIT_PROJECT_ROOT",
                repositories.toString(),
                "GIT_HTTP_EXPORT_ALL",
                "1",
                "PATH_INFO",
                exchange.getRequestURI().getPath().substring(prefix.length()),
                "QUERY_STRING",
                Objects.toString(exchange.getRequestURI().getQuery(), ""),
                "REQUEST_METHOD",
                exchange.getRequestMethod(),
                "CONTENT_TYPE",
                TestServer.header(exchange, "Content-Type"),
                "HTTP_CONTENT_ENCODING",
                TestServer.header(exchange, "Content-Encoding"),
                "GIT_PROTOCOL",
                TestServer.header(exchange, "Git-Protocol")));
    Process backend = builder.start();
    try (OutputStream request = backend.getOutputStream()) {
      exchange.getRequestBody().transferTo(request);
    }
    String[] reply =
        new String(backend.getInputStream().readAllBytes(), ISO_8859_1).split("\r\n\r\n", 2);
    Matcher type = Pattern.compile("Content-Type: (.*)").matcher(reply[0]);
    int status = reply[0].contains("Status: 404") ? 404 : 200;
    TestServer.reply(
        exchange,
        status,
        reply[1].getBytes(ISO_8859_1),
        "Content-Type",
        type.find() ? type.group(1) : "text/plain");
  }
}
