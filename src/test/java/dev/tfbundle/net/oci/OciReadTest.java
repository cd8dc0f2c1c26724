package dev.tfbundle.net.oci;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class OciReadTest extends ModuleWorkspace {
  private static final byte[] PROVIDER =
      Zips.of(Zips.program("terraform-provider-one_v1.1.0", SampleRegistry.script("one")));
  private static final byte[] MODULE =
      Zips.of(Zips.file("main.tf", "# top\n"), Zips.file("sub/main.tf", "# sub\n"));
  private static final String PROVIDER_BLOB = "/v2/tf/acme/one/blobs/sha256:" + Sha256.of(PROVIDER);

  private MockOciRegistry oci;
  private String digest;

  @BeforeEach
  void publish() throws IOException {
    oci = new MockOciRegistry(server);
    for (String tag : List.of("1.0.0", "1.1.0_b1", "2", "latest")) {
      oci.provider("tf/acme/one", tag, PROVIDER);
    }
    digest = oci.module("net", "v1", MODULE);
    mirror("/tf/${namespace}/${type}");
    configOfOne(">= 1.0");
    logins("{'auths':{'https://HOST/v1/':{'auth':'" + MockOciRegistry.BASIC.substring(6) + "'}}}");
  }

  private void mirror(String path) throws IOException {
    cliConfig(
        "provider_installation {\noci_mirror {\nrepository_template = \""
            + server.host()
            + path
            + "\"\ninclude = [\"*/*\"]\n}\n}\n");
  }

  private void logins(String json) throws IOException {
    write(
        "../home/.docker/config.json",
        json.replace('\'', '"')
            .replace("HOST", server.host())
            .replace("\n", "\r\n")
            .getBytes(java.nio.charset.StandardCharsets.UTF_16));
  }

  private String source(String rest) {
    return "oci://" + server.host() + "/net" + rest;
  }

  @Test
  void aProviderComesFromTheMirrorAndThenFromTheCache() throws IOException {
    assertThat(build("-json").packages()).containsExactly("one 1.1.0+b1");
    assertThat(bundle("inspect", "-json", "out.zip").out())
        .contains("checksum-only", Sha256.of(PROVIDER).hex());
    assertThat(server.requests("/token")).hasSize(1);
    Files.move(out(), work.resolve("first.zip"));
    server.close();
    assertThat(build("-json", "-offline", "-pin=first.zip").packages())
        .containsExactly("one 1.1.0+b1");
  }

  @Test
  void aTokenThatEndsBeforeTheDownloadIsRenewed() {
    server.on(
        PROVIDER_BLOB,
        exchange -> {
          oci.generation.set(1);
          oci.pull(exchange);
        });
    build().succeeds();
    assertThat(server.requests("/token")).hasSize(2);
  }

  @Test
  void aRedirectGetsNoCredential() throws IOException {
    try (TestServer storage = TestServer.https()) {
      storage.files().put("/zip", PROVIDER);
      server.on(
          PROVIDER_BLOB,
          exchange -> TestServer.reply(exchange, 307, "", "Location", storage.url("/zip")));
      build().succeeds();
      assertThat(storage.requests(".*"))
          .extracting(TestServer.Seen::authorization)
          .containsExactly("");
    }
  }

  @Test
  void onlyTheRegistryMayNameARealmAndOnlyOverHttps() throws IOException {
    try (TestServer plain = TestServer.plain();
        TestServer other = TestServer.https()) {
      server.on(
          "/v2/.*",
          exchange ->
              TestServer.reply(
                  exchange,
                  401,
                  "",
                  "WWW-Authenticate",
                  "Bearer realm=\"" + plain.url("/token") + "\""));
      assertRefused("not an https URL");
      assertThat(plain.requests(".*")).isEmpty();
      other.on(
          "/.*",
          exchange ->
              TestServer.reply(
                  exchange,
                  401,
                  "",
                  "WWW-Authenticate",
                  "Bearer realm=\"" + other.url("/token") + "\""));
      server.on(
          "/v2/.*",
          exchange -> TestServer.reply(exchange, 307, "", "Location", other.url("/tags")));
      assertRefused("401");
      assertThat(other.requests("/token")).isEmpty();
    }
  }

  @Test
  void loginsComeFromEachPlace() throws IOException {
    logins("{}");
    plan().fails("401", "docker login");
    logins(
        "{'auths':{'HOST':{'username':'a','password':'wrong-one'},'HOST/tf':{'identitytoken':'my-identity'},'HOST/tf/ac':{'identitytoken':'not-mine'}}}");
    plan().succeeds();
    Disk.setMode(
        write(
            "../bin/docker-credential-mock",
            "#!/bin/sh\n[ \"$(cat)\" = "
                + server.host()
                + " ] && echo '{\"Username\":\"reader\",\"Secret\":\"open-sesame\"}'\n"),
        true);
    variables.put("PATH", root.resolve("bin") + ":" + variables.get("PATH"));
    logins("{'auths':{'HOST':{}},'credsStore':'mock'}");
    plan().succeeds();
    logins("{'credHelpers':{'HOST':'mock'}}");
    plan().succeeds();
    logins("{}");
    write(
        "../home/.terraform.d/oci.tfrc",
        "oci_credentials \""
            + server.host()
            + "\" {\nusername = \"reader\"\npassword = \"open-sesame\"\n}\n");
    plan().succeeds();
  }

  @Test
  void changedBytesAreRefused() throws IOException {
    server.files().put(PROVIDER_BLOB, MODULE);
    assertRefused("checksum does not match");
    write("app/main.tf", calling("a", source("?digest=" + digest)));
    server.files().put("/v2/net/blobs/sha256:" + Sha256.of(MODULE), PROVIDER);
    packageDirectory("app").fails("zip does not match its digest");
    server.put("/v2/net/manifests/" + digest, "{}");
    packageDirectory("app").fails("manifest", "does not match its digest");
  }

  @Test
  void badAddressesAreExplained() throws IOException {
    mirror("/tf/${type}");
    assertRefused("needs ${namespace}");
    write(
        "../home/.terraformrc", read("../home/.terraformrc").replace("*/*", "acme/*\", \"other/*"));
    assertRefused("needs ${namespace}");
    write("app/main.tf", calling("a", source("?tag=v1&digest=" + digest)));
    packageDirectory("app").fails("either ?tag=");
    write("app/main.tf", calling("a", source("")));
    packageDirectory("app").fails("no tag or digest \"latest\"");
  }

  @Test
  void modulesArePinnedCachedAndAcceptedByTerraform() throws IOException {
    publishModule("net", "1.0.0", source("//sub?tag=v1"));
    write(
        "app/main.tf",
        calling("a", source("//sub?tag=v1"))
            + calling("b", source("?digest=" + digest))
            + calling("c", "acme/net/aws", "1.0.0"));
    assertThat(packageDirectory("app").succeeds().err())
        .contains("Terraform cannot read oci:// sources");
    Files.move(out(), work.resolve("first.zip"));
    server.forgetRequests();
    packageDirectory("app", "-pin=first.zip").succeeds();
    assertThat(server.requests(".*/blobs/.*")).isEmpty();
    Files.delete(out());
    oci.module("net", "v1", Zips.of(Zips.file("sub/main.tf", "# moved\n")));
    packageDirectory("app", "-pin=first.zip").fails("changed since the pinned bundle");
    goOffline();
    packageDirectory("app", "-offline").succeeds();
    initFromBundle(Tool.TERRAFORM, "app", "app").succeeds();
  }

  @Test
  void aHeaderMayHoldSeveralChallenges() {
    assertThat(
            AuthChallenge.parse(
                "Basic realm=\"a, \\\"b\\\"\", BEARER Realm=x,scope=\"r:n:pull,push\""))
        .containsExactly(
            new AuthChallenge("basic", Map.of("realm", "a, \"b\"")),
            new AuthChallenge("bearer", Map.of("realm", "x", "scope", "r:n:pull,push")));
  }
}
