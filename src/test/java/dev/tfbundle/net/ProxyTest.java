package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.TrustedKeys;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.TestProxy;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ProxyTest extends Workspace {
  @BeforeEach
  void publish() throws IOException {
    registry.publish("acme/one", "1.0.0");
    config("providers { one = { source = \"my-reg.example.test/acme/one\", versions = [\"1\"] } }");
    variables.keySet().removeAll(List.of("HTTPS_PROXY", "HTTP_PROXY"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"HTTPS_PROXY", "https_proxy"})
  void aBuildGoesThroughAProxyThatWantsAPassword(String variable) throws IOException {
    variables.putAll(Map.of("TF_LOG", "trace", "TF_TOKEN_my__reg_example_test", "through-proxy"));
    try (TestProxy proxy = new TestProxy(server.port(), "me:p@ss w0rd")) {
      variables.put(variable, "http://me:not-the-one@" + proxy.address());
      assertThat(
              build()
                  .fails(
                      "through the proxy " + proxy.address(),
                      "wants a valid user name and password")
                  .err())
          .doesNotContain("not-the-one");
      variables.put(variable, "me:p%40ss%20w0rd@" + proxy.address());
      assertThat(build().succeeds().err()).doesNotContain("w0rd");
      assertThat(proxy.requestLines()).containsOnly("CONNECT my-reg.example.test:443 HTTP/1.1");
      assertThat(server.requests("/.well-known/.*"))
          .singleElement()
          .matches(seen -> seen.authorization().equals("Bearer through-proxy"));
    }
  }

  @Test
  void plainHttpHasItsOwnProxyAndGetsNoToken() throws IOException {
    try (TestServer plain = TestServer.plain();
        TestProxy proxy = new TestProxy(plain.port(), "me:secret")) {
      plain.files().putAll(server.files());
      cliConfig(
          "host \"my-reg.example.test\" { services { \"providers.v1\" ="
              + " \"http://plain.example.test/v1/providers/\" } }\n"
              + "credentials \"my-reg.example.test\" { token = \"kept-home\" }");
      variables.put("http_proxy", "http://me:secret@" + proxy.address());
      build().succeeds();
      assertThat(proxy.requestLines())
          .contains("GET http://plain.example.test/v1/providers/acme/one/versions HTTP/1.1");
      assertThat(plain.requests(".*")).allMatch(seen -> seen.authorization().isEmpty());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.example.test | example.test | true
          example.test | example.test | true
          badexample.test | example.test | false
          example.test | .example.test | false
          a.example.test | other, *.EXAMPLE.test | true
          a.example.test | a.example.test:8443 | false
          a.example.test:8443 | a.example.test:8443 | true
          a.example.test | * | true
          192.0.2.7 | 192.0.2.0/24 | true
          192.0.3.7 | 192.0.2.0/24 | false
          192.0.2.7 | 2.7 | false
          [2001:db8::1] | 2001:db8::/32 | true
          [2001:db8::1] | 2001:db8:0::1 | true
          localhost | other | true
          """)
  void noProxyIsReadAsTerraformReadsIt(String host, String rules, boolean direct) {
    // This only asks for the decision; nothing is sent.
    EnvironmentProxySelector proxies =
        new EnvironmentProxySelector(
            new Environment(
                Map.of("HTTPS_PROXY", "127.0.0.1:1", "no_proxy", rules), work, "Linux"));
    assertThat(proxies.settingFor(Urls.parse("https://" + host + "/")).isEmpty()).isEqualTo(direct);
  }

  @Test
  void anUnknownAuthorityIsNamedWithTheRemedy() throws IOException {
    configOfOne("1.0.0");
    variables.remove("SSL_CERT_FILE");
    build()
        .fails(
            "Cannot trust " + server.host(),
            "issued by \"CN=" + TestAuthority.NAME + "\"",
            "SSL_CERT_FILE");
    write("../certs/junk", "no certificate");
    write("../certs/ours.crt", TestAuthority.rootPem());
    variables.put("SSL_CERT_DIR", "/nowhere:" + root.resolve("certs"));
    build().succeeds();
  }

  @Test
  void aCertificateForAnotherNameIsRefused() throws IOException {
    try (TestProxy proxy = new TestProxy(server.port(), "me:secret")) {
      variables.put("HTTPS_PROXY", "http://me:secret@" + proxy.address());
      config("providers { one = { source = \"other.test/acme/one\", versions = [\"1\"] } }");
      build().fails("its certificate is for another host name");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "TERRAFORM,/,/.well-known/pgp-key.txt",
    "OPENTOFU,/opentofu/opentofu/releases/download/,/opentofu.asc"
  })
  void aPinnedKeyIsFetchedOnceAndAcceptedOnlyUnderItsFingerprint(
      Tool tool, String site, String keyPath) throws IOException {
    TestKey pinned = TestKey.named("pinned").withSubkey();
    TestKey impostor = TestKey.named("stranger");
    trustedKeys =
        new TrustedKeys(pinned.fingerprint(), pinned.fingerprint(), trustedKeys.partnerKey());
    config(tool.title() + " { version = \"~> 1.6.0\" }");
    Consumer<TestKey> publishWith =
        key -> {
          registry.publishCore(
              tool,
              "1.6.2",
              key,
              List.of(HERE),
              platform -> Zips.of(Zips.file(tool.toString(), "core")));
          Map.copyOf(server.files())
              .forEach(
                  (path, content) ->
                      server
                          .files()
                          .put(
                              path.replace("/releases/tofu/", "/tofu/")
                                  .replaceFirst("^/releases/", site),
                              content));
          server.put(keyPath, key.armor());
        };
    try (TestProxy proxy = new TestProxy(server.port(), "me:secret")) {
      variables.put("HTTPS_PROXY", "http://me:secret@" + proxy.address());
      publishWith.accept(impostor);
      bundle("plan", "bundle.hcl").fails("not by " + tool.title() + "'s release key");
      server.files().clear();
      publishWith.accept(pinned);
      server.forgetRequests();
      assertThat(bundle("package", "bundle.hcl").succeeds().out()).contains("official");
      bundle("plan", "bundle.hcl").succeeds();
      assertThat(server.requests(keyPath)).hasSize(1);
    }
  }

  @Test
  void aPasswordInAPlainUrlDoesNotReachTheProxy() throws IOException {
    config("terraform { version = \"1.11.4\" }");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    try (TestServer plain = TestServer.plain();
        TestProxy proxy = new TestProxy(plain.port(), "me:secret")) {
      plain.files().putAll(server.files());
      variables.put("HTTP_PROXY", "http://me:secret@" + proxy.address());
      build("-core-url=http://me:s3cr3t@plain.example.test/releases").succeeds();
      assertThat(proxy.requestLines())
          .isNotEmpty()
          .allMatch(line -> line.startsWith("GET http://plain.example.test/"));
    }
  }

  @ParameterizedTest
  @CsvSource({"socks5://127.0.0.1,1080", "socks5://127.0.0.1:80/,80", "http://127.0.0.1,80"})
  void aProxyWithNoPortGetsThatOfItsScheme(String proxy, int port) {
    EnvironmentProxySelector proxies =
        new EnvironmentProxySelector(new Environment(Map.of("HTTPS_PROXY", proxy), work, "Linux"));
    assertThat(proxies.settingFor(Urls.parse("https://a.example.test/")).orElseThrow().url().port())
        .isEqualTo(port);
  }
}
