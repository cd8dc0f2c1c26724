package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class BadNetworkTest extends Workspace {
  private static final String ZIP = SampleRegistry.zipPath("acme/one", "1.0.0", HERE);
  private static final String LOGIN_PAGE = "\n<!DOCTYPE html><html><body>Sign in</body></html>";

  @BeforeEach
  void publish() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .platforms(HERE)
        .with(Zips.program("data", Zips.noise(300_000, 1)))
        .publish();
    configOfOne("1.0.0");
    variables.putAll(Map.of("TF_REGISTRY_DISCOVERY_RETRY", "1", "TF_PROVIDER_DOWNLOAD_RETRY", "1"));
  }

  private List<String> ranges() {
    return server.requests(".*zip").stream().map(TestServer.Seen::range).toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {429, 500, 502, 503})
  void aBusyServerIsTriedAgain(int status) {
    for (String path : List.of(".*/versions", ".*SUMS", ".*zip")) {
      server.onNext(1, path, exchange -> TestServer.reply(exchange, status, ""));
    }
    assertThat(build().succeeds().err()).contains("the server answered " + status);
  }

  @Test
  void theRetryVariableBoundsTheAttemptsAndALastingFaultIsNotRetried() {
    variables.put("TF_REGISTRY_DISCOVERY_RETRY", "2");
    server.on(".*/versions", exchange -> TestServer.reply(exchange, 500, ""));
    assertThat(build().fails("the server answered 500 (3 attempts)").err())
        .contains("in 0.25 s", "in 1.0 s");
    assertThat(server.requests(".*/versions")).hasSize(3);
    server.behave();
    server.on(".*/versions", exchange -> TestServer.reply(exchange, 501, ""));
    build().fails("answered 501");
    assertThat(server.requests(".*/versions")).hasSize(4);
  }

  @Test
  void retryAfterIsHonouredWithinReason() {
    server.onNext(
        1, ".*/versions", exchange -> TestServer.reply(exchange, 429, "", "Retry-After", "1"));
    assertThat(plan().succeeds().err()).contains("in 1.0 s");
    server.behave();
    server.on(
        ".*/versions",
        exchange ->
            TestServer.reply(exchange, 503, "", "Retry-After", "Fri, 01 Jan 2100 00:00:00 GMT"));
    plan().fails("asks for a wait of");
  }

  @Test
  void aDeadServerIsExplained() {
    server.close();
    build()
        .fails(
            "Cannot reach " + server.url("/v1/providers/acme/one/versions"),
            "(2 attempts)",
            "-offline");
  }

  @Test
  void aCutDownloadResumesAsOftenAsItMakesProgress() {
    server.on(ZIP, exchange -> server.serveAtMost(exchange, 100_000, Duration.ZERO));
    build().succeeds();
    assertThat(ranges()).containsExactly("", "bytes=100000-", "bytes=200000-", "bytes=300000-");
  }

  @Test
  void aStallTimesOutAndResumes() {
    variables.put("TF_REGISTRY_CLIENT_TIMEOUT", "2");
    server.onNext(1, ZIP, exchange -> server.serveAtMost(exchange, 1000, Duration.ofMinutes(10)));
    assertThat(build().succeeds().err()).contains("timed out");
    assertThat(ranges()).containsExactly("", "bytes=1000-");
  }

  private void leaveAPart() {
    server.on(
        ZIP,
        exchange -> {
          if (ranges().size() == 1) {
            server.serveAtMost(exchange, 123_456, Duration.ZERO);
          } else {
            TestServer.reply(exchange, 500, "");
          }
        });
    assertRefused("the server answered 500");
    server.behave();
    server.forgetRequests();
  }

  @Test
  void theNextRunResumes() {
    leaveAPart();
    build().succeeds();
    assertThat(ranges()).containsExactly("bytes=123456-");
  }

  @Test
  void aServerMayIgnoreRange() {
    leaveAPart();
    server.on(ZIP, exchange -> TestServer.reply(exchange, 200, server.fileFor(exchange)));
    build().succeeds();
    assertThat(ranges()).containsExactly("bytes=123456-");
  }

  @ParameterizedTest
  @ValueSource(ints = {50_000, 900_000})
  void aDamagedPartIsThrownAway(int size) throws IOException {
    leaveAPart();
    Files.write(Disk.children(cache().resolve("partial")).get(0), new byte[size]);
    assertThat(build().succeeds().err()).contains("starting again");
  }

  @Test
  void anExpiredLinkIsAskedForAgain() {
    String reply = SampleRegistry.downloadPath("acme/one", "1.0.0", HERE);
    AtomicInteger issued = new AtomicInteger();
    server.on(
        reply,
        exchange ->
            TestServer.reply(
                exchange,
                200,
                server.text(reply).replace(ZIP, ZIP + "?link=" + issued.incrementAndGet())));
    server.on(
        ZIP,
        exchange -> {
          boolean stale = exchange.getRequestURI().getQuery().equals("link=1");
          if (stale && ranges().size() > 1) {
            TestServer.reply(exchange, 403, "");
          } else {
            server.serveAtMost(exchange, stale ? 5000 : Integer.MAX_VALUE, Duration.ZERO);
          }
        });
    build().succeeds();
    assertThat(server.requests(ZIP))
        .map(seen -> seen.query() + " " + seen.range())
        .containsExactly("link=1 ", "link=1 bytes=5000-", "link=2 bytes=5000-");
  }

  @ParameterizedTest
  @CsvSource({
    ".*/versions,JSON",
    ".*SUMS,a checksum list",
    ".*sig,a signature",
    ".*zip,the archive"
  })
  void aLoginPageIsNamedAsSuch(String path, String expected) {
    server.on(path, exchange -> TestServer.reply(exchange, 200, LOGIN_PAGE));
    assertRefused("sent an HTML page in place of " + expected, "login page");
  }

  @Test
  void aRedirectLoopEnds() {
    server.on(
        ".*/versions", exchange -> TestServer.reply(exchange, 302, "", "Location", "versions"));
    assertRefused("redirects more than 10 times");
  }
}
