package dev.tfbundle.site.server;

import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsExchange;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.UrlPaths;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One request, from its headers to its line in the log. */
final class RequestHandler {
  private static final Set<String> METHODS = Set.of("GET", "HEAD", "POST");

  private final HttpExchange http;
  private final ClientTimeout clientTimeout;
  private final ServerLimits limits;
  private final ResponseWriter reply;
  private String path;
  private @Nullable String problem;

  RequestHandler(HttpExchange http, ClientTimeout clientTimeout, ServerLimits limits) {
    this.http = http;
    this.clientTimeout = clientTimeout;
    this.limits = limits;
    this.reply = new ResponseWriter(http, clientTimeout, limits.stall());
    this.path = requireNonNullElse(http.getRequestURI().getPath(), "");
  }

  /** Throws if the answer is unfinished, which makes the JDK close the connection. */
  void handle(String prefix, SiteServer.Answers answers, Consumer<SiteServer.Exchange> log)
      throws IOException {
    clientTimeout.end();
    String client = http.getRemoteAddress().getAddress().getHostAddress();
    try {
      answerOrRefuse(prefix, answers);
    } catch (IOException e) {
      problem =
          clientTimeout.isLost()
              ? "The client was too slow, and was dropped."
              : "The transfer broke off: " + Failure.reason(e);
      throw e;
    } finally {
      int status = reply.status() == 0 ? 408 : reply.status();
      log.accept(
          new SiteServer.Exchange(
              client, http.getRequestMethod(), path, status, reply.sent(), problem));
    }
  }

  private void answerOrRefuse(String prefix, SiteServer.Answers answers) throws IOException {
    try {
      answer(prefix, answers);
    } catch (Refusal refusal) {
      refuse(refusal.status, String.join(" ", refusal.problems()));
    } catch (RuntimeException e) {
      if (reply.status() != 0) {
        throw new IOException(e);
      }
      refuse(
          500,
          e instanceof Failure failure
              ? String.join(" ", failure.problems())
              : "The server failed: " + e);
    }
  }

  private void refuse(int status, String reason) throws IOException {
    problem = SecretMasker.scrub(reason);
    // What is left of the request's body may not have been read.
    http.getResponseHeaders().set("Connection", "close");
    reply.text(status, problem);
  }

  private void answer(String prefix, SiteServer.Answers answers) throws IOException {
    boolean inside = path.startsWith(prefix + "/");
    if (inside) {
      path = path.substring(prefix.length() + 1);
    }
    if (!METHODS.contains(http.getRequestMethod())) {
      http.getResponseHeaders().set("Allow", "GET, HEAD, POST");
      throw new Refusal(405, "This server is read-only.");
    }
    byte[] content = content();
    Optional<RouteResource> found = inside ? find(answers, content) : Optional.empty();
    if (found.isPresent()) {
      try (VerifiedContent body = open(found.get())) {
        reply.content(found.get(), body);
      }
    } else if (!inside && path.equals(prefix)) {
      http.getResponseHeaders().set("Location", UrlPaths.escape(prefix) + "/");
      reply.text(302, "The address ends with a slash.");
    } else {
      reply.text(404, "No bundle here holds that.");
    }
  }

  private Optional<RouteResource> find(SiteServer.Answers answers, byte[] content) {
    String method = http.getRequestMethod().equals("POST") ? "POST" : "GET";
    try {
      return answers.answer(
          origin(),
          method,
          path,
          requireNonNullElse(http.getRequestURI().getRawQuery(), ""),
          content);
    } catch (Failure malformed) {
      throw new Refusal(400, String.join(" ", malformed.problems()));
    }
  }

  private String origin() {
    String host = requireNonNullElse(http.getRequestHeaders().getFirst("Host"), "");
    return ListenAddresses.isHost(host)
        ? (http instanceof HttpsExchange ? "https://" : "http://") + host
        : "";
  }

  private static VerifiedContent open(RouteResource resource) {
    try {
      return resource.open();
    } catch (IOException e) {
      throw Failure.cannot("read the bundle", e);
    }
  }

  private byte[] content() throws IOException {
    byte[] raw;
    clientTimeout.begin(limits.request());
    try {
      raw = bounded(http.getRequestBody());
    } finally {
      clientTimeout.end();
    }
    String encoding =
        requireNonNullElse(http.getRequestHeaders().getFirst("Content-Encoding"), "identity");
    return switch (encoding.toLowerCase(Locale.ROOT)) {
      case "identity" -> raw;
      case "gzip", "x-gzip" -> inflated(raw);
      default -> throw new Refusal(415, "A request's body must be plain or gzipped.");
    };
  }

  private static byte[] inflated(byte[] raw) {
    try (InputStream in = new java.util.zip.GZIPInputStream(new ByteArrayInputStream(raw))) {
      return bounded(in);
    } catch (IOException e) {
      throw new Refusal(400, "The request's body is not sound gzip: " + Failure.reason(e));
    }
  }

  private static byte[] bounded(InputStream in) throws IOException {
    byte[] content = in.readNBytes(ServerLimits.BODY_BYTES + 1);
    if (content.length > ServerLimits.BODY_BYTES) {
      throw new Refusal(
          413,
          "A request's body may hold " + MessageText.size(ServerLimits.BODY_BYTES) + " at most.");
    }
    return content;
  }

  private static final class Refusal extends Failure {
    private static final long serialVersionUID = 1L;
    private final int status;

    Refusal(int status, String reason) {
      super(reason);
      this.status = status;
    }
  }
}
