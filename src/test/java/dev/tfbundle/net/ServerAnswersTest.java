package dev.tfbundle.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestProxy;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServerAnswersTest extends Workspace {
  private static final String ZIP = SampleRegistry.zipPath("acme/one", "1.0.0", HERE);

  @BeforeEach
  void publish() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .platforms(HERE)
        .with(Zips.program("data", Zips.noise(300_000, 1)))
        .publish();
    configOfOne("1.0.0");
  }

  private static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }

  private void serveLabelledAndCutOnce(String path, byte[] body) {
    server.files().put(path, body);
    server.on(
        path,
        exchange -> {
          exchange.getResponseHeaders().set("Content-Encoding", "gzip");
          server.serveAtMost(
              exchange,
              server.requests(path).size() == 1 ? 100_000 : Integer.MAX_VALUE,
              Duration.ZERO);
        });
  }

  @Test
  void anEncodedZipIsDecodedEvenWhenCut() throws IOException {
    build("-output=plain.zip", "-cache-dir=../other").succeeds();
    server.forgetRequests();
    serveLabelledAndCutOnce(ZIP, gzip(server.files().get(ZIP)));
    build().succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("plain.zip"));
  }

  @ParameterizedTest
  @CsvSource({"/m.tar.gz,1,1", "/m.tar.gz,2,1", "/m.tar,1,0", "/m.tar,0,0"})
  void anArchiveLosesOnlyTheLayerThatTheServerAdded(String path, int sent, int kept)
      throws IOException {
    byte[] plain = Zips.noise(300_000, 2);
    List<byte[]> layers = List.of(plain, gzip(plain), gzip(gzip(plain)));
    serveLabelledAndCutOnce(path, layers.get(sent));
    Environment environment = new Environment(variables, work, "Linux");
    PrintStream quiet = new PrintStream(new ByteArrayOutputStream(), true, UTF_8);
    HttpUrl url = Urls.parse(server.url(path));
    try (Http http =
            new Http(
                environment,
                new NetworkSettings(false, 0, 1, Duration.ofSeconds(30)),
                new Console(quiet, quiet, environment, 0));
        InputStream in = http.download(url, () -> url, 0, 1 << 20, Reporter.Transfer.SILENT)) {
      assertThat(in.readAllBytes()).isEqualTo(layers.get(kept));
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Not available\nin your region",
        "{\"errors\":[{\"detail\":\"Not available in your region\"}]}",
        "<html><title>Not available in your region</title></html>"
      })
  void aRefusalGivesTheServersReason(String body) {
    for (String path : List.of(ZIP, ".*/versions")) {
      server.on(path, exchange -> TestServer.reply(exchange, 403, body));
      assertThat(
              build().fails(server.host(), "answered 403 (\"Not available in your region\")").err())
          .doesNotContain("credentials");
    }
  }

  @Test
  void aRateLimitIsRetried() {
    server.onNext(
        2,
        ".*/versions",
        exchange ->
            TestServer.reply(
                exchange, 403, "Slow down", "Retry-After", "0", "X-RateLimit-Remaining", "0"));
    plan().fails("answered 403 (\"Slow down\") as a rate limit", "Try again later");
    variables.put("TF_REGISTRY_DISCOVERY_RETRY", "1");
    plan().succeeds();
    server.on(
        ".*/versions",
        exchange ->
            TestServer.reply(
                exchange,
                403,
                "",
                "X-RateLimit-Reset",
                "4102444800",
                "X-RateLimit-Remaining",
                "0"));
    plan().fails("asks for a wait of");
  }

  @Test
  void aMissingDiscoveryDocumentIsReportedWithItsStatus() throws IOException {
    config(
        "providers { one = { source = \"" + server.host() + "/acme/one\", versions = [\"1\"] } }");
    server.on("/.well-known/.*", exchange -> TestServer.reply(exchange, 404, "No such site"));
    plan().fails(server.url("/.well-known/terraform.json") + " answered 404 (\"No such site\")");
  }

  @Test
  void theTargetOfARedirectGetsItsOwnToken() throws IOException {
    config("providers { one = { source = \"reg.example.test/acme/one\", versions = [\"1\"] } }");
    server.files().put("/moved", server.files().get("/v1/providers/acme/one/versions"));
    server.on(
        ".*/versions",
        exchange ->
            TestServer.reply(exchange, 302, "", "Location", "https://app.reg.example.test/moved"));
    server.onNext(1, "/moved", exchange -> TestServer.reply(exchange, 401, ""));
    try (TestProxy proxy = new TestProxy(server.port(), "me:secret")) {
      variables.put("HTTPS_PROXY", "http://me:secret@" + proxy.address());
      variables.put("TF_TOKEN_reg_example_test", "first-token");
      plan().fails("Set TF_TOKEN_app_reg_example_test");
      variables.put("TF_TOKEN_app_reg_example_test", "second-token");
      plan().succeeds();
    }
    assertThat(server.requests("/moved"))
        .map(TestServer.Seen::authorization)
        .containsExactly("", "Bearer second-token");
    assertThat(server.requests("/v1/.*"))
        .map(TestServer.Seen::authorization)
        .containsOnly("Bearer first-token");
  }

  @ParameterizedTest
  @CsvSource({"Windows 11,true", "Linux,false"})
  void aTokensVariableMatchesInAnyCaseOnWindowsAlone(String system, boolean found) {
    variables.put("tf_token_a_test", "some-token");
    variables.put("USERPROFILE", root.toString());
    Environment environment = new Environment(variables, work, system);
    PrintStream quiet = new PrintStream(new ByteArrayOutputStream(), true, UTF_8);
    Console console = new Console(quiet, quiet, environment, 0);
    HostTokenFinder credentials =
        new HostTokenFinder(
            environment, CliConfig.load(environment, Tool.TERRAFORM, console), console);
    assertThat(credentials.tokenFor(Hostname.parse("a.test")).isPresent()).isEqualTo(found);
  }

  @Test
  void aRepositoryIsNotAProxy() throws IOException {
    config("providers { one = { source = \"reg.example.test/acme/one\", versions = [\"1\"] } }");
    variables.put("HTTPS_PROXY", server.url("/repository/tf"));
    assertThat(plan().fails("a repository's URL", "-net-mirror").err()).doesNotContain("password");
  }
}
