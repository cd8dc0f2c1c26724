package dev.tfbundle.site.server;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsExchange;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes the answer to one request, and remembers what was sent. */
final class ResponseWriter {
  private static final Map<String, String> ALWAYS =
      Map.of(
          "Content-Security-Policy",
              "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src"
                  + " data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
          "X-Content-Type-Options", "nosniff",
          "Referrer-Policy", "no-referrer",
          "Cache-Control", "no-cache");

  // TLS sends no more at a time, and each client costs a buffer on the heap and another outside it.
  private static final int TLS_RECORD_BYTES = 16 << 10;

  private final HttpExchange http;
  private final Headers headers;
  private final ClientTimeout clientTimeout;
  private final Duration stall;
  private int status;
  private long sent;

  ResponseWriter(HttpExchange http, ClientTimeout clientTimeout, Duration stall) {
    this.http = http;
    this.headers = http.getResponseHeaders();
    this.clientTimeout = clientTimeout;
    this.stall = stall;
    ALWAYS.forEach(headers::set);
  }

  /** 0 until an answer is begun. */
  int status() {
    return status;
  }

  long sent() {
    return sent;
  }

  void text(int code, String message) throws IOException {
    headers.set("Content-Type", RouteResource.TEXT);
    send(code, RandomAccessBytes.of((message + "\n").getBytes(UTF_8)));
  }

  void content(RouteResource resource, VerifiedContent body) throws IOException {
    resource.headers().forEach(headers::set);
    headers.set("Content-Type", resource.contentType());
    if (headers.containsKey("Location")) {
      send(302, body.bytes());
    } else if (http.getRequestMethod().equals("POST")) {
      send(200, body.bytes());
    } else {
      conditionally(body.bytes(), "\"" + body.sha256() + "\"");
    }
  }

  private void conditionally(RandomAccessBytes bytes, String tag) throws IOException {
    headers.set("ETag", tag);
    headers.set("Accept-Ranges", "bytes");
    List<String> required = tagsIn("If-Match");
    List<String> held = tagsIn("If-None-Match");
    if (!required.isEmpty() && Collections.disjoint(required, List.of("*", tag))) {
      text(412, "The content has changed.");
      return;
    }
    if (!Collections.disjoint(held, List.of("*", tag, "W/" + tag))) {
      begin(304, -1);
      return;
    }
    ByteRange range = rangeOf(bytes.size(), tag).orElse(null);
    if (range == null) {
      send(200, bytes);
      return;
    }
    headers.set("Content-Range", range.contentRange(bytes.size()));
    if (range.length() == 0) {
      text(416, "The range lies outside the content.");
    } else {
      send(206, bytes.slice(range.start(), range.length()));
    }
  }

  private List<String> tagsIn(String header) {
    return http.getRequestHeaders().getOrDefault(header, List.of()).stream()
        .flatMap(line -> Stream.of(line.split(",", -1)))
        .map(String::strip)
        .toList();
  }

  private Optional<ByteRange> rangeOf(long size, String tag) {
    String range = http.getRequestHeaders().getFirst("Range");
    String condition = http.getRequestHeaders().getFirst("If-Range");
    if (range == null || isHead() || (condition != null && !condition.equals(tag))) {
      return Optional.empty();
    }
    return ByteRange.parse(range, size);
  }

  private boolean isHead() {
    return http.getRequestMethod().equals("HEAD");
  }

  private void send(int code, RandomAccessBytes bytes) throws IOException {
    long size = bytes.size();
    if (isHead() || size == 0) {
      headers.set("Content-Length", Long.toString(size));
      begin(code, -1);
      return;
    }
    begin(code, size);
    OutputStream out = http.getResponseBody();
    byte[] buffer =
        new byte
            [(int)
                Math.min(
                    size,
                    http instanceof HttpsExchange
                        ? TLS_RECORD_BYTES
                        : RandomAccessBytes.BUFFER_SIZE)];
    while (sent < size) {
      int count = bytes.read(sent, buffer, 0, (int) Math.min(buffer.length, size - sent));
      toClient(() -> out.write(buffer, 0, count));
      sent += count;
    }
    toClient(out::close);
  }

  /** To the JDK, a length of -1 means no body. */
  private void begin(int code, long length) throws IOException {
    status = code;
    toClient(() -> http.sendResponseHeaders(code, length));
  }

  private interface Writing {
    void run() throws IOException;
  }

  private void toClient(Writing writing) throws IOException {
    clientTimeout.begin(stall);
    try {
      writing.run();
    } finally {
      clientTimeout.end();
    }
  }
}
