package dev.tfbundle;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpExchange;
import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import dev.tfbundle.upload.enterprise.MockEnterprise;
import dev.tfbundle.upload.oci.MockRegistry;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Runs the guides' shell blocks as they are written, with their hosts and paths moved here. */
@Tag("slow")
class GuidesIT extends ModuleWorkspace {
  private static final Pattern BLOCK = Pattern.compile("(?s)```(sh|hcl)\n(.*?)```");

  /** Adds the test's release site, and leaves a server running as a second terminal would. */
  private static final String WRAPPER =
      """
      #!/bin/sh
      case $1 in
        package | plan) exec sh "$LAUNCHER" "$@" -core-url="$RELEASES" -core-key=../core.asc ;;
        serve)
          sh "$LAUNCHER" "$@" >serve.log 2>&1 &
          echo $! >serve.pid
          until grep -qs Listening serve.log; do kill -0 $! || { cat serve.log >&2; exit 1; }; sleep 0.1; done ;;
        *) exec sh "$LAUNCHER" "$@" ;;
      esac
      """;

  private static final String CLEAN_UP =
      "trap '[ ! -f serve.pid ] || kill $(cat serve.pid); [ ! -d ~/.gnupg ] || gpgconf --kill all'"
          + " EXIT\n";

  @BeforeEach
  void setTheScene() throws IOException {
    byte[] core =
        Zips.of(
            Zips.program(
                "terraform",
                ("#!/bin/sh\nexec '" + Programs.require(Tool.TERRAFORM) + "' \"$@\"\n")
                    .getBytes(UTF_8)));
    registry.publishCore(
        Tool.TERRAFORM,
        "1.11.4",
        SampleRegistry.coreKey(),
        SampleRegistry.PLATFORMS,
        platform -> core);
    registry.publish("hashicorp/aws", "5.1.0", "6.2.0");
    registry.publish("acme/one", "1.0.0");
    commit("label", "v1", "main.tf", requiring("one", "1.0.0"));
    String label = "git::https://github.com/acme/label.git?ref=v1";
    write("infra/app/main.tf", calling("label", label));
    write("infra/dns/main.tf", "provider \"aws\" {}\n");
    write("infra/sandbox/main.tf", "provider \"aws\" {}\n");
    write(
        "live/unit/terragrunt.hcl",
        "terraform {\n  source = get_env(\"ENVIRONMENT\") == \"prod\" ? \""
            + label
            + "\" : \"\"\n}\n");
    for (String name : List.of("bundle", "terraform-bundle")) {
      assertThat(write("../bin/" + name, WRAPPER).toFile().setExecutable(true)).isTrue();
    }
    variables.put("PATH", root.resolve("bin") + ":" + variables.get("PATH"));
    variables.put("LAUNCHER", LAUNCHER);
    variables.put("RELEASES", server.url("/releases"));
    variables.put("CURL_CA_BUNDLE", variables.get("SSL_CERT_FILE"));
  }

  /** Writes the files that the guide shows, and returns its commands. */
  private String commandsOf(String name) throws IOException {
    Path guide = Path.of("docs/guides", name);
    StringBuilder script = new StringBuilder();
    for (MatchResult block : BLOCK.matcher(Files.readString(guide)).results().toList()) {
      if (block.group(1).equals("sh")) {
        script.append(block.group(2));
      } else {
        write(
            block.group(2).lines().findFirst().orElseThrow().substring("# ".length()),
            block.group(2));
      }
    }
    return script.toString();
  }

  private String follow(String script) throws IOException {
    String port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      port = Integer.toString(free.getLocalPort());
    }
    String moved =
        script
            .replace("-listen=:8443", "-listen=127.0.0.1:" + port)
            .replaceAll("terraform\\.example\\.com(:8443)?", "127.0.0.1:" + port)
            .replaceAll("(tfe|files|nexus|harbor)\\.example\\.com", server.host())
            .replaceAll("(?<=[ =])/(opt|srv)/", "$1/");
    return run(work, Programs.require("bash"), "-exc", CLEAN_UP + moved).succeeds().out();
  }

  @Test
  void aFirstBundleAndThenASite() throws IOException {
    List.of("gpg", "unzip", "curl").forEach(Programs::require);
    write("site.pem", TestAuthority.serverPem());
    write("site.key", TestAuthority.serverPem());
    String key =
        "gpg --batch --passphrase '' --quick-generate-key builder@example.com ed25519 sign never\n";
    assertThat(follow(key + commandsOf("first-bundle.md")))
        .contains("Installed hashicorp/aws v6.2.0");

    // From here the user's own config is only what the site gives out.
    Disk.delete(work.resolve("infra/dns/.terraform"));
    Files.delete(work.resolve("infra/dns/" + LockFile.NAME));
    registry.publish("hashicorp/aws", "6.3.0");
    String script =
        commandsOf("server.md")
            .replace(
                "mkdir -p ~/.terraform.d",
                "mv ~/.terraformrc connected.tfrc; mkdir -p ~/.terraform.d")
            .replace("bundle package", "TF_CLI_CONFIG_FILE=connected.tfrc bundle package");
    assertThat(follow(script)).contains("Installed hashicorp/aws v6.2.0 (self-signed");
    assertThat(read("srv/site/mirror/registry.terraform.io/hashicorp/aws/index.json"))
        .contains("6.2.0", "6.3.0")
        .doesNotContain("5.1.0");
  }

  @Test
  void anEstate() throws IOException {
    // Code that is written after the bundle was built.
    write("later/main.tf", requiring("two", "1.0.0"));
    registry.publish("acme/two", "1.0.0");
    String script =
        commandsOf("your-code.md")
            .replaceFirst("bundle lock", "mv later infra/; bundle lock")
            // RealTerragruntIT runs the real program.
            .replace("-- terragrunt", "-- echo terragrunt");
    assertThat(follow(script)).contains("Installed acme/one v1.0.0", "Carry missing.hcl out.");
    variables.put("ENVIRONMENT", "prod");
    assertThat(packageDirectory("live").succeeds().err())
        .contains("bundle run -offline -bundle=out.zip -- terragrunt run --all");
    assertThat(bundle("inspect", "live.zip").succeeds().out()).contains("acme/one");
    assertThat(bundle("inspect", "more.zip").succeeds().out()).contains("acme/two");
  }

  @Test
  void enterpriseAndRepositories() throws IOException {
    commandsOf("first-bundle.md");
    server.on("/amd64.zip|/repository/.*", this::store);
    server.on("/api/v2/admin/terraform-versions.*", new MockEnterprise());
    write("../home/.docker/config.json", new MockRegistry(server).dockerConfig());
    variables.put("TFE_TOKEN", MockEnterprise.TOKEN);
    assertThat(follow(commandsOf("enterprise.md")))
        .contains(": created.", "network_mirror", "oci_mirror", "registry.opentofu.org/*/*");
    bundle("push", "-dry-run", "first.zip", "oci://" + server.host() + "/other")
        .endsWith(0, "build with -tool=opentofu");
  }

  /** No agent runs here. This does to the hook what HashiCorp says that an agent does. */
  @Test
  void anAgentsHookLeadsInitToTheServer() throws IOException {
    Programs.require("curl");
    write("site.pem", TestAuthority.serverPem());
    packageDirectory("infra/app").succeeds();
    goOffline();
    Files.delete(root.resolve("home/.gitconfig"));
    Files.delete(root.resolve("home/.terraformrc"));
    write("generated.tfrc", "credentials \"app.example.test\" { token = \"of-the-run\" }");
    String hook =
        commandsOf("enterprise.md")
            .replaceFirst("(?s).*(mkdir -p ~/.tfc-agent.*terraform-pre-apply\n).*", "$1");

    String out =
        follow(
            hook
                + """
                bundle serve -listen=:8443 -tls-cert=site.pem -tls-key=site.pem out.zip
                export TF_CLI_CONFIG_FILE=$PWD/generated.tfrc TFC_AGENT_ENV=$PWD/agent.env
                ~/.tfc-agent/hooks/terraform-pre-apply
                set -a; . ./agent.env
                cat "$TF_CLI_CONFIG_FILE"
                terraform -chdir=infra/app init
                """);

    assertThat(out).contains("of-the-run", "Installed acme/one v1.0.0");
  }

  @Test
  void theReadmesThreeStepsAndItsConfig() throws IOException {
    String script = commandsOf("../../README.md").replaceAll("(?m)^(scripts/demo|mvn) .*\n", "");

    assertThat(follow(script))
        .contains("3 passed", "Installed acme/one v1.0.0", "_linux_amd64.zip");
  }

  private void store(HttpExchange exchange) throws IOException {
    if (exchange.getRequestMethod().equals("PUT")) {
      server
          .files()
          .put(exchange.getRequestURI().getPath(), exchange.getRequestBody().readAllBytes());
      TestServer.reply(exchange, 201, "");
    } else {
      server.serve(exchange);
    }
  }

  @Test
  void ciAndTheVariablesOfItsImage() throws IOException {
    assertThat(follow(commandsOf("ci.md"))).contains("Installed acme/one v1.0.0");
    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(work.resolve("infra.zip"));
    goOffline();
    String image =
        Files.readString(Path.of("docs/guides/ci.md"))
            .replaceFirst("(?s).*\nENV (.*?)\n.*", "export $1\n")
            .replace("/opt/", "$PWD/image/");
    assertThat(follow(image + "command -v terraform; terraform -chdir=infra/dns init"))
        .contains("image/terraform/terraform", "Installed hashicorp/aws v6.2.0");
  }

  @Test
  void movingFromTheOldTool() throws IOException {
    follow(commandsOf("from-terraform-bundle.md"));
    Zips.extract(work.resolve("bare.zip"), work.resolve("bare"));
    assertThat(Disk.children(work.resolve("bare")))
        .extracting(Disk::name)
        .containsExactlyInAnyOrder("plugins", "terraform");
  }
}
