package dev.tfbundle.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * {@code server} is the internet, and {@code inside} the air-gapped network's own registry and git
 * host.
 */
@Tag("slow")
class ExternalIT extends ModuleWorkspace {
  private final List<Process> servers = new ArrayList<>();
  private TestServer inside;
  private String host;

  @BeforeEach
  void publish() throws IOException {
    inside = TestServer.https();
    host = inside.host();
    SampleRegistry own = new SampleRegistry(inside.files());
    List.of("corp/dns", "acme/shared").forEach(provider -> own.publish(provider, "1.0.0"));
    inside.put(
        "/v1/modules/corp/base/aws/versions",
        "{\"modules\":[{\"versions\":[{\"version\":\"1.0.0\"}]}]}");
    inside.on(
        "/v1/modules/corp/base/aws/1.0.0/download",
        exchange ->
            TestServer.reply(exchange, 204, "", "X-Terraform-Get", inside.url("/base.zip")));
    inside.files().put("/base.zip", Zips.of(Zips.file("main.tf", requiring("two", "1.0.0"))));
    commit("net", "v1", "main.tf", "");
    Files.move(root.resolve("repos"), root.resolve("inside"));
    inside.on("/corp/.*", new GitBackend(root.resolve("inside"), "/corp"));

    registry.publish("acme/one", "1.0.0");
    registry.publish("acme/two", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", requiring("one", "1.0.0")));
    write(
        "app/main.tf",
        needing("corp/dns")
            + calling("vpc", "acme/vpc/aws", "1.0.0")
            + calling("base", host + "/corp/base/aws", "1.0.0")
            + calling("net", "git::" + inside.url("/corp/net.git?ref=v1")));
  }

  @AfterEach
  void stopServers() {
    inside.close();
    servers.forEach(
        process -> {
          process.destroy();
          process.onExit().join();
        });
  }

  private String needing(String provider) {
    return "terraform {\n required_providers {\n  %s = { source = \"%s/%s\" }\n }\n}\n"
        .formatted(provider.split("/")[1], host, provider);
  }

  /** Leaves the lock file that users commit from where both networks can be reached. */
  private void lock(Tool tool) throws IOException {
    client(tool, "app", "init").succeeds();
    Disk.delete(work.resolve("app/.terraform"));
    inside.forgetRequests();
  }

  private Outcome init(Tool tool, String... flags) throws IOException {
    Disk.delete(work.resolve("app/.terraform"));
    List<String> words = new ArrayList<>(launching("run", "-bundle=../out.zip"));
    words.addAll(List.of(flags));
    words.addAll(List.of("--", Programs.require(tool), "init", "-no-color", "-lockfile=readonly"));
    return run(work.resolve("app"), words.toArray(String[]::new));
  }

  private void initThrough(Tool tool, String site) throws IOException {
    Disk.delete(work.resolve("app/.terraform"));
    run(
            work,
            Programs.require("curl"),
            "-fsS",
            "-o",
            "../home/.terraformrc",
            site + "/client/cli.tfrc")
        .succeeds();
    client(tool, "app", "init", "-no-color", "-lockfile=readonly").succeeds();
  }

  private String serve() throws IOException {
    Path log = root.resolve("processes.log");
    servers.add(start(launching("serve", "-listen=127.0.0.1:0", "out.zip")));
    await(() -> TextDecoder.read(log, 1 << 20).contains("is at http"));
    return Files.readString(log).replaceFirst("(?s).*is at (http\\S+)/\n.*", "$1");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void aMixedRootModuleInitialisesThroughRunAndServe(Tool tool) throws IOException {
    lock(tool);
    String entry =
        LockFile.read(work.resolve("app/" + LockFile.NAME), "lock")
            .providers()
            .get(ProviderAddress.parse(host + "/corp/dns", tool))
            .toString();
    Outcome built = packageDirectory("app", "-tool=" + tool, "-external=" + host).succeeds();
    assertThat(inside.requests(".*")).isEmpty();
    assertThat(built.err()).doesNotContain("Warning");
    assertThat(built.out())
        .contains(
            "acme/two",
            "External, so not bundled:",
            "  " + host + "/corp/dns",
            "/corp/base/aws",
            "/corp/net.git?ref=v1");
    bundle("verify", "out.zip").succeeds();
    write("app/" + LockFile.NAME, Zips.text(out(), "configurations/app/" + LockFile.NAME));
    goOffline();

    assertThat(
            bundle("lock", "-check", "-bundle=out.zip", "-write-missing=missing.hcl", "app")
                .succeeds()
                .out())
        .contains("apart from what is external");
    assertThat(read("missing.hcl"))
        .contains("Nothing was found missing", "external = [\"" + host + "\"]");
    bundle("lock", "-upgrade", "-bundle=out.zip", "app").succeeds();
    assertThat(LockFile.read(work.resolve("app/" + LockFile.NAME), "lock").providers().values())
        .map(Object::toString)
        .contains(entry);
    assertThat(bundle("test", "-bundle=out.zip", "app").endsWith(1, "tested").out())
        .contains("only the air-gapped network has", "0 passed, 0 failed, 1 skipped");
    assertThat(inside.requests(".*")).isEmpty();

    assertThat(init(tool).succeeds().err()).doesNotContain("lacks");
    initThrough(tool, serve());
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void theExternalPartOfABundledHostIsRedirected(Tool tool) throws IOException {
    write("app/shared.tf", calling("shared", "./shared"));
    write("app/shared/main.tf", needing("acme/shared"));
    lock(tool);
    packageDirectory("app", "-tool=" + tool, "-external=" + host + "/corp")
        .endsWith(0, "They send no token");
    assertThat(inside.requests(".*corp.*")).isEmpty();
    goOffline();
    inside.on(".*/acme/.*", exchange -> TestServer.reply(exchange, 404, ""));

    init(tool).succeeds();
    initThrough(tool, serve());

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
          "site/client/cli.tfrc",
          read("site/client/cli.tfrc").replace("http://127.0.0.1:9", nginx.url("")));
      initThrough(tool, nginx.url(""));
    }
  }

  @Test
  void runSaysThatABundledItemHidesItsHostsOthersAndTakesTheFlag() throws IOException {
    write("app/main.tf", needing("acme/shared"));
    packageDirectory("app").succeeds();
    write("app/main.tf", needing("corp/dns"));
    lock(Tool.TERRAFORM);
    init(Tool.TERRAFORM).fails("The bundle lacks", "pass -external=" + host);
    init(Tool.TERRAFORM, "-external=" + host + "/corp").succeeds();
    bundle("lock", "-check", "-bundle=out.zip", "app").fails("corp/dns");
    bundle("lock", "-check", "-bundle=out.zip", "-external=" + host, "app").succeeds();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tf.corp.test/corp/base/aws",
        "git::https://tf.corp.test/net.git",
        "https://tf.corp.test/a.zip",
        "provider"
      })
  void aHostThatCannotBeReachedGetsTheAdvice(String source) throws IOException {
    host = "tf.corp.test";
    write("app/main.tf", source.equals("provider") ? needing("corp/dns") : calling("m", source));
    variables.put("TF_PROVIDER_DOWNLOAD_RETRY", "0");
    packageDirectory("app").fails("pass -external=tf.corp.test.");
    packageDirectory("app", "-external=tf.corp.test").endsWith(0, "no lock file");
    config("configurations = [\"app\"]\nexternal = [\"tf.corp.test\"]");
    assertThat(plan().succeeds().json().get("external").list(Json::string)).containsExactly(host);
  }

  @Test
  void aDirectoryRemembersAPrefixUntilALaterBundleHoldsSomethingUnderIt() throws IOException {
    lock(Tool.TERRAFORM);
    packageDirectory("app", "-external=" + host).succeeds();
    bundle("install", "out.zip", "site").succeeds();
    bundle("remove", "-keep-needed-by=app", "site").endsWith(0, "every module is kept");
    bundle("lock", "-check", "-bundle=site", "app").succeeds();

    write("other/main.tf", needing("acme/shared"));
    packageDirectory("other").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    bundle("verify", "site").succeeds();
    bundle("lock", "-check", "-bundle=site", "app").fails("corp/dns");
  }

  @Test
  void aUnitWithAnExternalSourceTakesItsProvidersFromItsLockFile() throws IOException {
    lock(Tool.TERRAFORM);
    write("unit/" + LockFile.NAME, read("app/" + LockFile.NAME));
    write(
        "unit/terragrunt.hcl",
        "terraform {\n source = \"git::" + inside.url("/corp/net.git") + "\"\n}\n");
    write("unit/providers.tf", "provider \"dns\" {}\n");
    assertThat(bundle("plan", "-json", "-external=" + host, "unit").packages())
        .containsExactly("one 1.0.0", "two 1.0.0");
    assertThat(inside.requests(".*")).isEmpty();
  }
}
