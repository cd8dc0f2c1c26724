package dev.tfbundle.net;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CredentialsTest extends Workspace {
  private static final String VARIABLE = "TF_TOKEN_registry_terraform_io";

  @BeforeEach
  void publish() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
    variables.put("TF_LOG", "trace");
  }

  private List<String> sent(String pathPattern) {
    return server.requests(pathPattern).stream()
        .map(TestServer.Seen::authorization)
        .distinct()
        .toList();
  }

  private List<String> sentByAPlan() {
    server.forgetRequests();
    plan().succeeds();
    return sent("/v1/.*");
  }

  @Test
  void theEnvironmentBeatsFilesWhichBeatTheHelper() throws IOException {
    assertThat(sentByAPlan()).containsExactly("");
    Disk.setMode(
        write(
            "../home/.terraform.d/plugins/terraform-credentials-vault_v1.0.0",
            "#!/bin/sh\necho \"{\\\"token\\\": \\\"$*\\\"}\"\n"),
        true);
    cliConfig("credentials_helper \"vault\" { args = [\"a b\"] }");
    assertThat(sentByAPlan()).containsExactly("Bearer a b get registry.terraform.io");
    cliConfig(
        "credentials_helper \"vault\" {}\n"
            + "credentials \"Registry.Terraform.io:443\" { token = \"from-${rc}\" }");
    assertThat(sentByAPlan()).containsExactly("Bearer from-${rc}");
    write(
        "../home/.terraform.d/credentials.tfrc.json",
        "{\"credentials\": {\"registry.terraform.io\": {\"token\": \"from-login\"}}}");
    assertThat(sentByAPlan()).containsExactly("Bearer from-login");
    variables.put("TF_CLI_CONFIG_FILE", root.resolve("home/.terraformrc").toString());
    assertThat(sentByAPlan())
        .as("naming a file skips the directory")
        .containsExactly("Bearer from-${rc}");
    variables.put(VARIABLE, "from-variable");
    assertThat(sentByAPlan()).containsExactly("Bearer from-variable");
  }

  @Test
  void openTofuPrefersItsOwnFile() throws IOException {
    write(
        "../home/.tofurc",
        read("../home/.terraformrc")
            + "credentials \"registry.opentofu.org\" { token = \"from-tofurc\" }");
    plan("-tool=opentofu").succeeds();
    assertThat(sent("/v1/.*")).containsExactly("Bearer from-tofurc");
  }

  @Test
  void aTokenGoesToTheRegistryAndNetrcToDownloads() throws IOException {
    variables.put(VARIABLE, "registry-token");
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    write(
        "../home/.netrc",
        "# mine\n"
            + "machine elsewhere login a password b\n"
            + "macdef x\n"
            + "machine 127.0.0.1\n\n"
            + "machine 127.0.0.1\n"
            + " login me\n"
            + " password \"p w\"\n");
    build("-core-version=1.5.7").succeeds();
    assertThat(sent("/v1/.*")).containsExactly("Bearer registry-token");
    assertThat(sent("/(files|releases)/.*")).containsExactly("Basic bWU6cCB3");
  }

  @Test
  void aTokenFollowsNoRedirectToAnotherHostOrToPlainHttp() throws IOException {
    variables.put(VARIABLE, "registry-token");
    for (TestServer other : List.of(TestServer.https(), TestServer.plain())) {
      try (other) {
        other.files().putAll(server.files());
        server.behave();
        server.on(
            "/v1/.*",
            exchange ->
                TestServer.reply(
                    exchange, 307, "", "Location", other.url(exchange.getRequestURI().getPath())));
        plan().succeeds();
        assertThat(other.requests(".*"))
            .isNotEmpty()
            .allMatch(seen -> seen.authorization().isEmpty());
      }
    }
    server.behave();
    server.files().put("/moved", server.files().get("/v1/providers/acme/one/versions"));
    server.on(".*/versions", exchange -> TestServer.reply(exchange, 302, "", "Location", "/moved"));
    plan().succeeds();
    assertThat(sent("/moved")).containsExactly("Bearer registry-token");
  }

  @ParameterizedTest
  @ValueSource(ints = {401, 403})
  void aRefusalSaysWhichHostAndHowToSupplyAToken(int status) {
    server.on("/v1/.*", exchange -> TestServer.reply(exchange, status, ""));
    plan()
        .fails(
            server.host() + " wants credentials, and none were found. Set " + VARIABLE,
            "terraform login registry.terraform.io");
    variables.put(VARIABLE, "stale-token");
    plan().fails("refused the credentials that were sent");
    server.behave();
    server.on(".*zip", exchange -> TestServer.reply(exchange, status, ""));
    build().fails("Add \"machine 127.0.0.1 login NAME password TOKEN\"");
  }

  @Test
  void noSecretReachesTheOutputTheCacheOrTheBundle() throws IOException {
    variables.put(VARIABLE, "s3cr3t-token");
    write("../home/.netrc", "default login me password s3cr3t-netrc");
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.release("acme/one", "1.0.0").warning("You sent s3cr3t-token").publish();
    String reply = SampleRegistry.downloadPath("acme/one", "1.0.0", HERE);
    server.put(
        reply,
        server.text(reply).replace(".zip\",\"shasums_url", ".zip?odd=s3cr3t-link\",\"shasums_url"));
    String[] flags = {
      "-core-version=1.5.7",
      "-core-url=" + server.url("/releases").replace("//", "//me:s3cr3t-url@")
    };
    List<Outcome> outcomes = new ArrayList<>();
    server.on(
        ".*zip",
        exchange -> TestServer.reply(exchange, 403, TestServer.header(exchange, "Authorization")));
    outcomes.add(build(flags).fails("answered 403", "at dev.tfbundle"));
    server.behave();
    outcomes.add(build(flags).succeeds());
    variables.put(VARIABLE, "s3cr3t\nbroken");
    outcomes.add(build().fails("A token holds a line break"));
    variables.put(VARIABLE, "s3cr3t-token");
    variables.put("HTTPS_PROXY", "http://me:s3cr3t/proxy@127.0.0.1:1");
    outcomes.add(
        bundle("plan", "-core-version=1.5.7", "bundle.hcl").fails("HTTPS_PROXY is not a URL"));
    cliConfig("credentials \"a.example\" { token = \"s3cr3t-unclosed }");
    outcomes.add(build().fails(".terraformrc:13:35: This string is never closed."));
    cliConfig("");
    write("../home/.terraform.d/credentials.tfrc.json", "{\"credentials\": s3cr3t}");
    outcomes.add(build().fails("is not valid JSON"));
    assertThat(outcomes).noneMatch(outcome -> (outcome.out() + outcome.err()).contains("s3cr3t"));
    assertThat(Files.readString(out(), ISO_8859_1)).doesNotContain("s3cr3t");
    for (String file : snapshot(cache()).keySet()) {
      assertThat(Files.readString(cache().resolve(file), ISO_8859_1))
          .as(file)
          .doesNotContain("s3cr3t");
    }
  }
}
