package dev.tfbundle.upload.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.Test;

/** Real nginx takes the uploads, by WebDAV. */
class PushFilesTest extends ModuleWorkspace {
  private static final String DAV =
      "root store; dav_methods PUT; create_full_put_path on; client_max_body_size 0; types {"
          + " application/json json; } location /closed/ { dav_methods off; } location /small/ {"
          + " client_max_body_size 10; }";

  private Nginx nginx(String more) throws IOException {
    Files.createDirectories(root.resolve("nginx/store"));
    return new Nginx(Programs.require("nginx"), root.resolve("nginx"), "", DAV + more);
  }

  private void buildWith(String core, String version, String... flags) throws IOException {
    registry.publishCore(Tool.TERRAFORM, core);
    registry.publish("acme/one", version);
    config(
        "terraform { version = \""
            + core
            + "\" }\nproviders { one = { source = \"acme/one\", versions = [\""
            + version
            + "\"] } }");
    build(flags).succeeds();
  }

  private static List<String> sent(Outcome push) {
    return push.succeeds().json().get("sent").list(Json::string);
  }

  @Test
  void terraformInitialisesFromWhatTwoPushesMerged() throws IOException {
    try (Nginx nginx = nginx("")) {
      String url = nginx.url("/tf/");
      buildWith("1.5.7", "1.0.0");
      assertThat(sent(bundle("push", "-json", "-dry-run", "out.zip", url))).isNotEmpty();
      assertThat(snapshot(root.resolve("nginx/store"))).isEmpty();
      bundle("push", "out.zip", url).succeeds();
      buildWith("1.11.4", "2.0.0");
      Outcome second = bundle("push", "-json", "out.zip", url).succeeds();
      assertThat(sent(bundle("push", "-json", "out.zip", url))).isEmpty();

      assertThat(
              Json.parse(read("../nginx/store/tf/releases/terraform/index.json"), "index")
                  .get("versions")
                  .members())
          .containsOnlyKeys("1.5.7", "1.11.4");
      goOffline();
      write("../home/.terraformrc", second.json().get("config").string());
      write("app/main.tf", requiring("one", "~> 1.0"));
      assertThat(client(Tool.TERRAFORM, "app", "init", "-no-color").succeeds().out())
          .contains("acme/one v1.0.0");
    }
  }

  @Test
  void aPublishedVersionNeverChangesAndRefusalsSayWhatNext() throws IOException {
    try (Nginx nginx = nginx("")) {
      buildWith("1.5.7", "1.0.0");
      bundle("push", "out.zip", nginx.url("/closed/")).fails("405", "not read-only");
      bundle("push", "out.zip", nginx.url("/small/")).fails("413", "Raise the upload limit");
      bundle("push", "out.zip", nginx.url("/tf")).succeeds();
      Map<String, Sha256> before = snapshot(root.resolve("nginx/store"));
      registry.release("acme/one", "1.0.0").with(Zips.file("new", "")).publish();
      build().succeeds();
      bundle("push", "out.zip", nginx.url("/tf")).fails("already published with other content");
      assertThat(snapshot(root.resolve("nginx/store"))).isEqualTo(before);
      bundle("push", "out.zip", "http://127.0.0.1:1/").fails("only over HTTPS");
    }
  }

  @Test
  void anInterruptedPushNamesNothingMissingAndTheNextCompletesIt() throws IOException {
    buildWith("1.5.7", "1.0.0");
    Set<String> credentials = ConcurrentHashMap.newKeySet();
    AtomicBoolean failing = new AtomicBoolean(true);
    server.on(
        "/tf/.*",
        exchange -> {
          credentials.add(TestServer.header(exchange, "Authorization"));
          String path = exchange.getRequestURI().getPath();
          if (!exchange.getRequestMethod().equals("PUT")) {
            TestServer.reply(
                exchange,
                server.files().containsKey(path) ? 200 : 404,
                exchange.getRequestMethod().equals("HEAD")
                    ? new byte[0]
                    : server.files().getOrDefault(path, new byte[0]));
            return;
          }
          byte[] content = exchange.getRequestBody().readAllBytes();
          boolean cut = failing.get() && path.contains("provider-one");
          server.files().put(path, cut ? Arrays.copyOf(content, 10) : content);
          TestServer.reply(exchange, cut ? 409 : 201, cut ? "the disk is read-only" : "");
        });
    variables.put("TFE_TOKEN", "enterprise-token");
    cliConfig("credentials \"" + server.host() + "\" { token = \"its-own-token\" }");

    bundle("push", "out.zip", server.url("/tf/")).fails("the disk is read-only");
    assertThat(server.files().keySet())
        .noneMatch(path -> path.startsWith("/tf/") && path.endsWith(".json"));
    assertThat(credentials).containsExactly("Bearer its-own-token");

    failing.set(false);
    credentials.clear();
    write("../home/.netrc", "machine 127.0.0.1 login me password netrc-password");
    assertThat(sent(bundle("push", "-json", "out.zip", server.url("/tf/"))))
        .filteredOn(path -> path.matches("mirror/.*[.]zip"))
        .singleElement()
        .asString()
        .contains("provider-one");
    assertThat(credentials).singleElement().asString().startsWith("Basic ");
  }

  @Test
  void aClientCertificateGoesWithUploadsDownloadsAndGit() throws IOException {
    HeldCertificate client = new HeldCertificate.Builder().commonName("builder").rsa2048().build();
    write("../nginx/clients.pem", client.certificatePem());
    write("client.key", client.privateKeyPkcs1Pem());
    commit("net", "v1", "main.tf", "# net");
    try (Nginx nginx = nginx("ssl_client_certificate clients.pem; ssl_verify_client on;")) {
      run(
              root,
              "sh",
              "-ec",
              "git clone -q --bare repos/net.git nginx/store/net.git; git -C nginx/store/net.git"
                  + " update-server-info")
          .succeeds();
      buildWith("1.5.7", "1.0.0");
      write("app/main.tf", calling("net", "git::" + nginx.url("/net.git?ref=v1")));
      bundle("push", "out.zip", nginx.url("/tf/"))
          .fails("wants a client certificate", "BUNDLE_CLIENT_CERT");
      packageDirectory("app", "-output=app.zip").fails("git ls-remote failed");

      variables.put("BUNDLE_CLIENT_CERT", "../nginx/clients.pem");
      variables.put("BUNDLE_CLIENT_KEY", "client.key");
      bundle("push", "out.zip", nginx.url("/tf/")).succeeds();
      build("-net-mirror=" + nginx.url("/tf/mirror/"), "-cache-dir=fresh").succeeds();
      packageDirectory("app", "-output=app.zip").succeeds();
    }
  }
}
