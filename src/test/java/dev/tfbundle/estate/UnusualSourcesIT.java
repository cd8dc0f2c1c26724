package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestProxy;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Sources that Terraform takes, though they are not spelled or packed in the usual way. */
@Tag("slow")
class UnusualSourcesIT extends ModuleWorkspace {
  private static final String GENERIC = calling("m", "localterraform.com/acme/vpc/aws", "1.0.0");

  @BeforeEach
  void publish() {
    registry.publish("acme/one", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", requiring("one", "1.0.0")));
  }

  private void initThroughRun(String directory) throws IOException {
    assertThat(
            run(
                    work.resolve(directory),
                    launching(
                            "run",
                            "-bundle=../out.zip",
                            "--",
                            Programs.require(Tool.TERRAFORM),
                            "init",
                            "-backend=false")
                        .toArray(String[]::new))
                .succeeds()
                .err())
        .doesNotContain("Placed");
  }

  private static String cloud(String host) {
    return "terraform {\n cloud {\n  hostname = \""
        + host
        + "\"\n  organization = \"acme\"\n }\n}\n";
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void theGenericHostIsTheBackendsHost(boolean isCloud) throws IOException {
    write("app/main.tf", GENERIC);
    packageDirectory("app").fails("app/main.tf:2", "stands for the host of the root module's");
    write(
        "app/backend.tf",
        cloud(server.host()).replace("cloud", isCloud ? "cloud" : "backend \"remote\""));
    packageDirectory("app").succeeds();
    bundle("verify", "out.zip").succeeds();
    goOffline();

    initThroughRun("app");
    assertThat(bundle("test", "-bundle=out.zip", "app").succeeds().out()).contains("1 passed");
    bundle("export", "-url=https://tf.example.test", "-output=site", "out.zip").succeeds();
    assertThat(read("site/client/cli.tfrc"))
        .containsSubsequence("host \"localterraform.com\"", "/modules/" + server.host() + "/");
  }

  @Test
  void eachRootModuleGetsItsOwnBackendsModule() throws IOException {
    try (TestServer other = TestServer.https()) {
      other.files().putAll(server.files());
      other.files().put("/m.zip", Zips.of(Zips.file("other.tf", "")));
      other.on(
          ".*/download",
          exchange -> TestServer.reply(exchange, 204, "", "X-Terraform-Get", "/m.zip"));
      write("a/main.tf", GENERIC + cloud(server.host()));
      write("b/main.tf", GENERIC + cloud(other.host()));
      packageDirectory(".").succeeds();
    }
    goOffline();
    initThroughRun("a");
    initThroughRun("b");
    assertThat(work.resolve("a/.terraform/modules/m/main.tf")).exists();
    assertThat(work.resolve("b/.terraform/modules/m/other.tf")).exists();
    assertThat(
            bundle("test", "-bundle=out.zip", "a", "b")
                .endsWith(0, "stands for several hosts")
                .out())
        .contains("2 passed");
  }

  @Test
  void aFolderIconOfMacOsIsLeftOut() throws IOException {
    write("../repos/net.git/Icon\r", "");
    commit("net", "v1", "main.tf", requiring("one", "1.0.0"));
    write("app/main.tf", calling("m", "github.com/acme/net?ref=v1"));
    assertThat(packageDirectory("app").endsWith(0, "folder icon").err()).doesNotContain("\r");
    assertThat(bundle("verify", "out.zip").succeeds().err()).doesNotContain("\r");
    goOffline();
    initFromBundle(Tool.TERRAFORM, "app", "app").succeeds();
    Disk.delete(work.resolve("app/.terraform"));
    Files.delete(root.resolve("home/.gitconfig"));
    initThroughRun("app");
  }

  @Test
  void anEntryWithALeadingSlashLandsWhereTerraformPutsIt() throws IOException {
    server
        .files()
        .put(
            "/a.zip",
            Zips.of(
                Zips.file("/main.tf", requiring("one", "1.0.0")), Zips.file("//docs/a.md", "a")));
    for (String directory : List.of("app", "online")) {
      write(directory + "/main.tf", calling("m", server.url("/a.zip")));
    }
    client(Tool.TERRAFORM, "online", "get").succeeds();
    packageDirectory("app").succeeds();
    goOffline();
    initFromBundle(Tool.TERRAFORM, "app", "app").succeeds();
    assertThat(snapshot(work.resolve("app/.terraform/modules/m")))
        .hasSize(2)
        .isEqualTo(snapshot(work.resolve("online/.terraform/modules/m")));
  }

  @Test
  void aPublicModuleIsFoundInAnyLetterCase() throws IOException {
    publishModuleZip("Naming", "1.0.0", Zips.file("main.tf", ""));
    write("app/main.tf", calling("m", "acme/Naming/aws"));
    packageDirectory("app").succeeds();
    goOffline();
    write("app/main.tf", calling("m", "ACME/naming/aws"));
    bundle("lock", "-check", "-bundle=out.zip", "app").succeeds();
    initThroughRun("app");

    bundle("export", "-url=http://127.0.0.1:9", "-output=site", "out.zip").succeeds();
    String locations =
        read("site/nginx.conf").replaceFirst("(?s).*?\n( *root )", "$1").replaceFirst("}\\s*$", "");
    try (Nginx nginx =
        new Nginx(
            Programs.require("nginx"),
            Files.createDirectory(root.resolve("nginx")),
            "",
            locations)) {
      write(
          "../home/.terraformrc",
          read("site/client/cli.tfrc").replace("http://127.0.0.1:9", nginx.url("")));
      Disk.delete(work.resolve("app/.terraform"));
      client(Tool.TERRAFORM, "app", "init").succeeds();
    }
  }

  @Test
  void dockerHubIsAskedAtItsApiHostWithTheLoginThatDockerKeeps() throws IOException {
    byte[] zip = Zips.of(Zips.file("main.tf", requiring("one", "1.0.0")));
    String digest = "sha256:" + Sha256.of(zip);
    server.files().put("/v2/acme/vpc/blobs/" + digest, zip);
    server
        .files()
        .put(
            "/v2/acme/vpc/manifests/latest",
            JsonWriter.compact(
                Map.of(
                    "schemaVersion",
                    2,
                    "mediaType",
                    OciTypes.MANIFEST,
                    "artifactType",
                    OciTypes.MODULE,
                    "layers",
                    List.of(
                        Map.of(
                            "mediaType", "archive/zip", "digest", digest, "size", zip.length)))));
    server.on(
        "/v2/.*",
        exchange -> {
          if (TestServer.header(exchange, "Authorization").isEmpty()) {
            TestServer.reply(exchange, 401, "", "WWW-Authenticate", "Basic realm=\"hub\"");
          } else {
            server.serve(exchange);
          }
        });
    write(
        "../home/.docker/config.json",
        "{\"auths\": {\"https://index.docker.io/v1/\": {\"username\": \"me\", \"password\":"
            + " \"made-up\"}}}");
    write("app/main.tf", calling("m", "oci://docker.io/acme/vpc"));
    try (TestProxy proxy = new TestProxy(server.port(), "user:word")) {
      variables.put("HTTPS_PROXY", "http://user:word@" + proxy.address());
      assertThat(packageDirectory("app").succeeds().out()).contains("acme/one");
      assertThat(proxy.requestLines())
          .isNotEmpty()
          .allMatch(line -> line.startsWith("CONNECT registry-1.docker.io:443"));
    }
  }
}
