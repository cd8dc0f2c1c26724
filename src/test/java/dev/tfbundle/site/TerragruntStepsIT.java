package dev.tfbundle.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * Terragrunt is not run. These tests take the steps that its source takes, on the air-gapped side.
 */
class TerragruntStepsIT extends ServedWorkspace {
  private static final String CHOOSE_BINARY =
      "echo ${TG_TF_PATH:-${TERRAGRUNT_TFPATH:-$(command -v tofu >/dev/null && echo tofu || echo"
          + " terraform)}} >chosen";

  @BeforeEach
  void buildBundle() throws IOException {
    registry.publish("acme/one", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", requiring("one", "1.0.0")));
    server.files().put("/a.zip", Zips.of(Zips.file("main.tf", "")));
    write(
        "live/vpc/terragrunt.hcl",
        "terraform {\n  source = \"tfr:///acme/vpc/aws?version=1.0.0\"\n}\n");
    packageDirectory("live").succeeds();
    write("server.pem", TestAuthority.serverPem());
  }

  private String chosen() throws IOException {
    bundle("run", "-bundle=out.zip", "--", "sh", "-c", CHOOSE_BINARY).succeeds();
    return read("chosen").strip();
  }

  @Test
  void theBundlesToolIsUsedUnlessTheUserHasChosen() throws IOException {
    Disk.setMode(write("../bin/tofu", SampleRegistry.script("tofu")), true);
    variables.put("PATH", root + "/bin:" + variables.get("PATH"));
    assertThat(chosen()).isEqualTo("terraform");

    write("live/own/terragrunt.hcl", "terraform_binary = \"./wrapper\"\n");
    bundle("run", "-bundle=out.zip", "--", "sh", "-c", "test -z \"$TG_TF_PATH\"")
        .endsWith(0, "Some units set terraform_binary", "live/vpc");
    variables.put("TERRAGRUNT_TFPATH", "mine");
    assertThat(chosen()).isEqualTo("mine");
  }

  private String curl(String... arguments) throws IOException {
    return run(
            work,
            Stream.concat(
                    Stream.of(
                        Programs.require("curl"),
                        "-fsS",
                        "--noproxy",
                        "*",
                        "--cacert",
                        variables.get("SSL_CERT_FILE")),
                    Stream.of(arguments))
                .toArray(String[]::new))
        .succeeds()
        .out();
  }

  private String serve(int port, String... flags) throws IOException {
    background(
        launching(
            Stream.concat(
                    Stream.of(
                        "serve",
                        "-listen=127.0.0.1:" + port,
                        "-tls-cert=server.pem",
                        "-tls-key=server.pem",
                        "out.zip"),
                    Stream.of(flags))
                .toArray(String[]::new)));
    await(
        () ->
            TextDecoder.read(root.resolve("processes.log"), 1 << 20)
                .contains("Listening on 127.0.0.1:" + port));
    return "https://localhost:" + port;
  }

  /**
   * Its provider cache takes a link with "://" as it is, and appends any other to the request's
   * path.
   */
  @Test
  void aServerGivesAbsoluteLinksFromItsUrlOrElseTheHostThatWasAsked() throws IOException {
    String download =
        "/providers/registry.terraform.io/acme/one/1.0.0/download/" + HERE.replace('_', '/');
    String site = serve(freePort());
    Json reply = Json.parse(curl(site + download), "reply");
    for (String link : List.of("download_url", "shasums_url", "shasums_signature_url")) {
      assertThat(reply.get(link).string()).startsWith(site + "/");
      curl("-o", "fetched", reply.get(link).string());
    }
    assertThat(curl("-i", site + "/modules/registry.terraform.io/acme/vpc/aws/1.0.0/download"))
        .containsIgnoringCase("X-Terraform-Get: " + site + "/modules/");
    assertThat(curl("-H", "Host: a\"b/c", site + download))
        .doesNotContain("a\\\"b")
        .contains("https://127.0.0.1:");
    assertThat(curl(serve(freePort(), "-url=https://tf.example.test") + download))
        .contains("\"https://tf.example.test/mirror/");

    bundle(
            "run",
            "-bundle=out.zip",
            "--",
            "sh",
            "-c",
            "curl -fsS $(grep -o 'http[^\"]*/providers/[^\"]*' $TF_CLI_CONFIG_FILE | grep"
                + " terraform.io)"
                + download.replaceFirst(".*terraform.io/", "")
                + " >reply")
        .succeeds();
    assertThat(Json.parse(read("reply"), "reply").get("download_url").string())
        .startsWith("http://127.0.0.1:");
  }

  /**
   * It asks the host for its discovery document, then for the download, and resolves the header
   * against that.
   */
  private void fetchAsTerragrunt(String site) throws IOException {
    URI base =
        URI.create(site)
            .resolve(
                Json.parse(curl(site + "/.well-known/terraform.json"), "discovery")
                    .get("modules.v1")
                    .string());
    assertThat(curl(base + "acme/vpc/aws/versions")).contains("1.0.0");
    URI download = base.resolve("acme/vpc/aws/1.0.0/download");
    String location =
        curl("-i", download.toString()).replaceFirst("(?is).*X-Terraform-Get: (\\S+).*", "$1");
    curl("-o", "module.zip", download.resolve(location).toString());
    assertThat(Zips.text(work.resolve("module.zip"), "main.tf")).contains("acme/one");
  }

  @Test
  void serveAndAnExportAnswerForTheDefaultRegistry() throws IOException {
    fetchAsTerragrunt(serve(freePort()));

    bundle("export", "-url=https://tf.example.test", "-output=site", "out.zip").succeeds();
    String locations =
        read("site/nginx.conf").replaceFirst("(?s).*?\n( *root )", "$1").replaceFirst("}\\s*$", "");
    try (Nginx nginx =
        new Nginx(
            Programs.require("nginx"),
            Files.createDirectory(root.resolve("nginx")),
            "",
            locations)) {
      fetchAsTerragrunt(nginx.url(""));
    }
  }

  @Test
  void packageWarnsOnlyOfTheRegistrySourcesThatASiteCannotAnswer() throws IOException {
    assertThat(packageDirectory("live").succeeds().err()).doesNotContain("Warning");
    write(
        "live/vpc/terragrunt.hcl",
        read("live/vpc/terragrunt.hcl").replace("///", "//registry.terraform.io/"));
    packageDirectory("live")
        .endsWith(0, "tfr:// sources in Terragrunt units: live/vpc/terragrunt.hcl");
  }

  @Test
  void lockDoesNotSayThatAUnitWithAnUnknownSourceHasAllThatItNeeds() throws IOException {
    bundle("lock", "-bundle=out.zip", "live/vpc").succeeds();
    write("live/vpc/terragrunt.hcl", "terraform {\n  source = run_cmd(\"./source.sh\")\n}\n");
    assertThat(
            bundle("lock", "-check", "-bundle=out.zip", "live/vpc")
                .endsWith(0, "the source cannot be known")
                .out())
        .contains("some of its code cannot be known")
        .doesNotContain("has all");
  }

  @Test
  void nobodySaysThatAModuleWasPlacedWhereTerragruntWouldReadIt() throws IOException {
    write("live/own/terragrunt.hcl", "");
    write("live/own/main.tf", calling("m", server.url("/a.zip")));
    assertThat(packageDirectory("live").endsWith(0, "Archive URLs in Terragrunt units").err())
        .doesNotContain("puts these in each root module");
    assertThat(
            run(
                    work.resolve("live/own"),
                    launching("run", "-bundle=../../out.zip", "--", "true").toArray(String[]::new))
                .endsWith(0, "works in a copy")
                .err())
        .doesNotContain("Placed");
    bundle("lock", "-check", "-bundle=out.zip", "live/own")
        .endsWith(0, "Terragrunt cannot get the module");
    bundle("lock", "-bundle=out.zip", "live/own")
        .endsWith(0, "will not read the modules that were copied");
  }

  @Test
  void aChangedRefFailsInTheOldFolderAsTheManualSaysAndWorksInANewOne() throws IOException {
    commit("net", "v1", "main.tf", "# v1");
    commit("net", "v2", "main.tf", "# v2");
    write(
        "live/vpc/terragrunt.hcl",
        "terraform {\n  source = \"git::https://github.com/acme/net.git?ref=v2\"\n}\n");
    packageDirectory("live").succeeds();
    goOffline();
    Files.delete(root.resolve("home/.gitconfig"));
    String url = "https://github.com/acme/net.git";

    assertThat(
            bundle(
                    "run",
                    "-bundle=out.zip",
                    "--",
                    "sh",
                    "-c",
                    "exec >log 2>&1; git init -q .cache && cd .cache && git remote add origin "
                        + url
                        + " && git fetch --tags origin")
                .status())
        .isNotZero();
    assertThat(read("log")).contains("did not send all necessary objects");
    assertThat(Files.readString(Path.of("docs/troubleshooting.md")))
        .contains("did not send all necessary objects");
    bundle(
            "run",
            "-bundle=out.zip",
            "--",
            "sh",
            "-c",
            "exec >log 2>&1; rm -rf .cache; git clone -q "
                + url
                + " .cache && git -C .cache checkout -q v2")
        .succeeds();
    assertThat(read(".cache/main.tf")).isEqualTo("# v2");
  }
}
