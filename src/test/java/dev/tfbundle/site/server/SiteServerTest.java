package dev.tfbundle.site.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("server")
class SiteServerTest {
  private static final Duration LONG = Duration.ofMinutes(5);
  private final List<SiteServer.Exchange> log = new CopyOnWriteArrayList<>();

  private SiteServer serve(int atOnce, Duration clientTimeout) {
    SiteServer server =
        SiteServer.listen(
            new InetSocketAddress("127.0.0.1", 0),
            null,
            new ServerLimits(atOnce, clientTimeout, clientTimeout, LONG));
    server.start("/p", SiteServerTest::answer, log::add);
    return server;
  }

  private static Optional<RouteResource> answer(
      String origin, String method, String path, String query, byte[] body) {
    return Optional.of(
        RouteResource.file(
            RouteResource.TEXT,
            () ->
                switch (path) {
                  case "echo" -> VerifiedContent.of(body);
                  case "big" -> VerifiedContent.of(new byte[30 << 20]);
                  case "bad" -> throw new Failure("It was changed.");
                  default -> VerifiedContent.of("0123456789".getBytes(UTF_8));
                }));
  }

  private static Socket send(SiteServer server, String text) throws IOException {
    Socket socket = new Socket("127.0.0.1", server.port());
    socket.setSoTimeout(60_000);
    socket.getOutputStream().write(text.getBytes(StandardCharsets.ISO_8859_1));
    return socket;
  }

  private static String ask(SiteServer server, String line, String headers, byte... body)
      throws IOException {
    try (Socket socket =
        send(
            server,
            line
                + " HTTP/1.1\r\nConnection: close\r\nContent-Length: "
                + body.length
                + "\r\n"
                + headers
                + "\r\n"
                + new String(body, StandardCharsets.ISO_8859_1))) {
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private static byte[] gzip(byte[] content) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new java.util.zip.GZIPOutputStream(packed)) {
      out.write(content);
    }
    return packed.toByteArray();
  }

  @Test
  void answersHeadRangesAndTags() throws IOException {
    String tag = "\"" + Sha256.of("0123456789") + "\"\r\n";
    try (SiteServer server = serve(8, LONG)) {
      assertThat(ask(server, "HEAD /p/a", ""))
          .contains("length: 10", tag, "default-src 'none'")
          .endsWith("\r\n\r\n");
      assertThat(ask(server, "GET /p/a", "Range: bytes=2-4\r\nIf-Range: " + tag))
          .contains(" 206 ", "bytes 2-4/10")
          .endsWith("\n234");
      assertThat(ask(server, "GET /p/a", "Range: bytes=-2\r\n")).endsWith("\n89");
      assertThat(ask(server, "GET /p/a", "Range: bytes=2-\r\nIf-Range: \"old\"\r\n"))
          .endsWith("\n0123456789");
      assertThat(ask(server, "GET /p/a", "Range: bytes=99999999999999999999-\r\n"))
          .contains(" 416 ", "bytes */10");
      assertThat(ask(server, "GET /p/a", "If-None-Match: " + tag)).contains(" 304 ");
    }
  }

  @Test
  void refusesWhatItMustAndLogsNoQuery() throws IOException {
    String gzipped = "Content-Encoding: gzip\r\n";
    try (SiteServer server = serve(8, LONG)) {
      assertThat(ask(server, "GET /p/bad?token=hush", "")).endsWith("It was changed.\n");
      ask(server, "GET /other/a", "");
      ask(server, "PUT /p/a", "");
      assertThat(ask(server, "POST /p/echo", gzipped, gzip("want".getBytes(UTF_8))))
          .endsWith("\nwant");
      ask(server, "POST /p/echo", gzipped, gzip(new byte[2 << 20]));
    }
    assertThat(log.stream().map(each -> each.status() + " " + each.path()))
        .containsExactlyInAnyOrder("500 bad", "404 /other/a", "405 a", "200 echo", "413 echo");
  }

  @Test
  void slowClientsGiveUpTheOnlyThread() throws IOException {
    for (String slow :
        List.of(
            "GET /p/a HT",
            "POST /p/echo HTTP/1.1\r\nContent-Length: 9\r\n\r\n",
            "GET /p/big HTTP/1.1\r\n\r\n")) {
      try (SiteServer server = serve(1, Duration.ofSeconds(5));
          Socket socket = send(server, slow)) {
        assertThat(ask(server, "GET /p/a", "")).endsWith("0123456789");
        assertThat(ask(server, "GET /p/a", "")).endsWith("0123456789");
        assertThat(socket.getInputStream().readAllBytes().length).isLessThan(30 << 20);
      }
    }
  }

  @Test
  void closingFinishesADownload() throws Exception {
    SiteServer server = serve(8, LONG);
    try (Socket socket = send(server, "GET /p/big HTTP/1.1\r\n\r\n")) {
      assertThat(socket.getInputStream().read()).isEqualTo('H');
      CompletableFuture<Void> closing = CompletableFuture.runAsync(server::close);
      assertThat(socket.getInputStream().readAllBytes().length).isGreaterThan(30 << 20);
      closing.get();
    }
  }
}
