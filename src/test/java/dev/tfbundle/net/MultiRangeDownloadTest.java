package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** With small chunks and a fixed width, so that nothing depends on how fast the machine is. */
class MultiRangeDownloadTest extends Workspace {
  private static final int CHUNK = 100_000;
  private static final String TAG = "\"one\"";
  private static final Pattern RANGE = Pattern.compile("bytes=([0-9]+)-([0-9]*)");

  private final byte[] file = new byte[40 * CHUNK + 123];

  private final List<String> guards = new CopyOnWriteArrayList<>();
  private final AtomicInteger renewals = new AtomicInteger();

  @BeforeEach
  void fillTheFile() {
    new Random(1).nextBytes(file);
    server.on("/file.*", this::serve);
  }

  private static boolean isChunk(HttpExchange exchange) {
    return TestServer.header(exchange, "Range").matches("bytes=[0-9]+-[0-9]+");
  }

  private void serve(HttpExchange exchange) throws IOException {
    serve(exchange, Integer.MAX_VALUE);
  }

  private void serve(HttpExchange exchange, int most) throws IOException {
    Matcher range = RANGE.matcher(TestServer.header(exchange, "Range"));
    int start = range.matches() ? Integer.parseInt(range.group(1)) : 0;
    int end = isChunk(exchange) ? Integer.parseInt(range.group(2)) + 1 : file.length;
    exchange.getResponseHeaders().set("ETag", TAG);
    exchange.getResponseHeaders().set("Accept-Ranges", "bytes");
    if (range.matches()) {
      exchange
          .getResponseHeaders()
          .set("Content-Range", "bytes " + start + "-" + (end - 1) + "/" + file.length);
    }
    if (isChunk(exchange)) {
      guards.add(TestServer.header(exchange, "If-Range"));
    }
    exchange.sendResponseHeaders(range.matches() ? 206 : 200, end - start);
    exchange.getResponseBody().write(file, start, Math.min(most, end - start));
    exchange.getResponseBody().flush();
    if (most < end - start) {
      throw new IOException("cut on purpose");
    }
  }

  private void onChunks(HttpHandler handler) {
    server.on(
        "/file.*",
        exchange -> (isChunk(exchange) ? handler : (HttpHandler) this::serve).handle(exchange));
  }

  private byte[] download(int offset, int parallelism, boolean hasChecksum) throws Exception {
    Environment environment = new Environment(variables, work, "Linux");
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream());
    Console console = new Console(nowhere, nowhere, environment, 0);
    Path spool = work.resolve("spool");
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    try (Http http =
            new Http(
                environment, new NetworkSettings(false, 3, 3, Duration.ofSeconds(30)), console);
        InputStream in =
            new DownloadConnectionSharing(
                    http, parallelism, () -> spool, CHUNK, () -> reading -> ConnectionTuner.WIDEST)
                .open(
                    new DownloadConnectionSharing.Link(
                        Urls.parse(server.url("/file")), http.fileAccess(), this::renew),
                    offset,
                    hasChecksum,
                    Reporter.Transfer.SILENT)) {
      all.write(in.read());
      all.write(in.read());
      awaitRanges();
      in.transferTo(all);
    }
    assertThat(spool).doesNotExist();
    return all.toByteArray();
  }

  // The reader holds back, or on loopback it would overtake the ranges.
  private static void awaitRanges() throws InterruptedException {
    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (thread.getName().equals("bundle-range")) {
        thread.join();
      }
    }
  }

  private HttpUrl renew() {
    renewals.incrementAndGet();
    return Urls.parse(server.url("/file-renewed"));
  }

  private List<String> rangesAsked() {
    return server.requests("/file.*").stream().map(TestServer.Seen::range).toList();
  }

  @Test
  void theRestComesAsGuardedRangesEachOnce() throws Exception {
    assertThat(download(0, 16, true)).isEqualTo(file);
    assertThat(rangesAsked())
        .doesNotHaveDuplicates()
        .contains("", "bytes=100000-199999", "bytes=700000-799999");
    assertThat(guards).containsOnly(TAG);
  }

  @Test
  void aResumedDownloadIsDividedFromWhereItStopped() throws Exception {
    assertThat(download(250_001, 16, true))
        .isEqualTo(Arrays.copyOfRange(file, 250_001, file.length));
    assertThat(rangesAsked())
        .contains("bytes=250001-", "bytes=300000-399999")
        .doesNotContain("bytes=200000-299999");
  }

  @Test
  void parallelismBoundsTheConnections() throws Exception {
    assertThat(download(0, 1, true)).isEqualTo(file);
    assertThat(rangesAsked()).containsExactly("");
  }

  @Test
  void aFileThatNoChecksumJudgesIsNotDivided() throws Exception {
    assertThat(download(0, 16, false)).isEqualTo(file);
    assertThat(rangesAsked()).containsExactly("");
  }

  @Test
  void aServerThatOffersNoRangesIsAskedForNone() throws Exception {
    server.on("/file", exchange -> TestServer.reply(exchange, 200, file, "ETag", TAG));
    assertThat(download(0, 16, true)).isEqualTo(file);
    assertThat(rangesAsked()).containsExactly("");
  }

  @Test
  void aWholeFileInAnswerToARangeIsNeverSplicedIn() throws Exception {
    onChunks(exchange -> TestServer.reply(exchange, 200, new byte[file.length], "ETag", "\"two\""));
    assertThat(download(0, 16, true)).isEqualTo(file);
    assertThat(rangesAsked())
        .contains("bytes=100000-199999")
        .noneMatch(range -> range.endsWith("-"));
  }

  @Test
  void cutRangesGoOnFromTheirLastByte() throws Exception {
    onChunks(exchange -> serve(exchange, 70_000));
    assertThat(download(0, 16, true)).isEqualTo(file);
    assertThat(rangesAsked()).anyMatch(range -> range.matches("bytes=1[0-9]{4}[1-9]-.*"));
  }

  @Test
  void anExpiredLinkIsRenewedOnce() throws Exception {
    AtomicInteger uses = new AtomicInteger(10);
    server.on(
        "/file",
        exchange -> {
          if (uses.getAndDecrement() > 0) {
            serve(exchange);
          } else {
            TestServer.reply(exchange, 403, "expired");
          }
        });
    assertThat(download(0, 16, true)).isEqualTo(file);
    assertThat(renewals).hasValue(1);
    assertThat(server.requests("/file-renewed")).isNotEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {429, 503})
  void aServerThatLimitsConnectionsIsLeftWithFewer(int status) throws Exception {
    AtomicInteger allowed = new AtomicInteger(2);
    onChunks(
        exchange -> {
          if (allowed.getAndDecrement() > 0) {
            serve(exchange);
          } else {
            TestServer.reply(exchange, status, "too many");
          }
        });
    assertThat(download(0, 16, true)).isEqualTo(file);
    assertThat(rangesAsked()).hasSizeBetween(4, 20);
  }
}
