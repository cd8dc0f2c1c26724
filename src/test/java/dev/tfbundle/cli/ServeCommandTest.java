package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import okhttp3.OkHttpClient;
import okhttp3.Request;
import okhttp3.Response;
import okhttp3.tls.Certificates;
import okhttp3.tls.HandshakeCertificates;
import org.junit.jupiter.api.Test;

class ServeCommandTest extends Workspace {
  @Test
  void refusesFlagsThatCannotWork() {
    bundle("serve", "-listen=0.0.0.0:0", "b.zip").endsWith(2, "Add -url");
    bundle("serve", "-listen=8080", "b.zip").endsWith(2, "HOST:PORT");
    bundle("serve", "-url=https://site.example.test/a/..", "b.zip").endsWith(2, "-url must be");
    bundle("serve", "-tls-key=k.pem", "b.zip").endsWith(2, "go together");
  }

  @Test
  void followsAnInstallOverTlsAndStopsOnASignal() throws Exception {
    install("1.0.0");
    write("tls.pem", TestAuthority.serverPem());
    Process serve =
        start(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName(),
                "serve",
                "-json",
                "-listen=127.0.0.1:0",
                "-url=https://site.example.test/tf/",
                "-tls-cert=tls.pem",
                "-tls-key=tls.pem",
                "site"));
    try {
      await(() -> log().contains("remarks") || !serve.isAlive());
      assertThat(log()).contains("no log-in", "\"https://site.example.test/tf\"");
      String base =
          "https://127.0.0.1:" + log().replaceFirst("(?s).*\"port\" ?: (\\d+).*", "$1") + "/tf/";
      String index = base + "mirror/registry.terraform.io/acme/one/index.json?token=hush";
      assertThat(get(base + "client/cli.tfrc")).contains("https://site.example.test/tf/providers/");
      assertThat(get(index)).contains("1.0.0").doesNotContain("2.0.0");
      install("2.0.0");
      assertThat(get(index)).contains("1.0.0", "2.0.0");
      write("site/bundle.json", "{");
      assertThat(get(index)).contains("2.0.0");
    } finally {
      serve.destroy();
      serve.waitFor();
    }
    assertThat(log())
        .contains("GET /client/cli.tfrc 200", "keeps serving the earlier ones", "Stopping.")
        .doesNotContain("token");
  }

  private void install(String version) throws IOException {
    registry.publish("acme/one", version);
    configOfOne(version);
    Files.deleteIfExists(out());
    build().succeeds();
    bundle("install", "out.zip", "site").succeeds();
  }

  private String log() {
    return TextDecoder.read(root.resolve("processes.log"), 1 << 20);
  }

  private static String get(String url) throws IOException {
    HandshakeCertificates trust =
        new HandshakeCertificates.Builder()
            .addTrustedCertificate(Certificates.decodeCertificatePem(TestAuthority.rootPem()))
            .build();
    OkHttpClient client =
        new OkHttpClient.Builder()
            .sslSocketFactory(trust.sslSocketFactory(), trust.trustManager())
            .readTimeout(Duration.ofMinutes(1))
            .build();
    try (Response response = client.newCall(new Request.Builder().url(url).build()).execute()) {
      return response.body().string();
    }
  }
}
