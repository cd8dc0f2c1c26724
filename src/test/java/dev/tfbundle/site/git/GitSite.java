package dev.tfbundle.site.git;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.testing.TestServer;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Objects;

/** A library's repositories on a loopback port. {@code isStatic} answers as an export would. */
final class GitSite implements Closeable {
  final ServedGitRepositories repositories;
  final BundleSet library;
  volatile boolean isStatic;
  private final HttpServer http;

  GitSite(BundleSet library) throws IOException {
    this.library = library;
    repositories = new ServedGitRepositories(library, ExternalPrefixes.NONE);
    http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    http.createContext("/", this::handle);
    http.start();
  }

  String url() {
    return "http://127.0.0.1:" + http.getAddress().getPort();
  }

  private void handle(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath().substring(1);
    InputStream sent = exchange.getRequestBody();
    byte[] body =
        (TestServer.header(exchange, "Content-Encoding").equals("gzip")
                ? new java.util.zip.GZIPInputStream(sent)
                : sent)
            .readAllBytes();
    try {
      RouteResource resource =
          isStatic
              ? repositories.staticRoutes().get(path)
              : repositories
                  .answer(
                      exchange.getRequestMethod(),
                      path,
                      Objects.toString(exchange.getRequestURI().getRawQuery(), ""),
                      body)
                  .orElse(null);
      if (resource == null) {
        TestServer.reply(exchange, 404, "");
      } else if (resource.headers().containsKey("Location")) {
        TestServer.reply(exchange, 302, "", "Location", resource.headers().get("Location"));
      } else {
        try (VerifiedContent content = resource.open()) {
          TestServer.reply(
              exchange, 200, content.bytes().toArray(), "Content-Type", resource.contentType());
        }
      }
    } catch (Failure failure) {
      TestServer.reply(exchange, 500, failure.toString());
    } finally {
      exchange.close();
    }
  }

  @Override
  public void close() throws IOException {
    http.stop(0);
    library.close();
  }
}
