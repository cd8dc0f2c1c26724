package dev.tfbundle.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * The sample registry, git repository and code of {@code scripts/demo}. It writes them to a
 * directory, and serves.
 */
public final class DemoRegistry {
  private static final String CODE =
      """
      module "network" {
        source  = "samples/network/cloud"
        version = "~> 3.0"
      }
      module "dns" {
        source = "git::https://git.example.test/dns.git?ref=v1.0.0"
      }
      """;

  private DemoRegistry() {}

  public static void main(String[] arguments) throws IOException {
    Path directory = Path.of(arguments[0]);
    Tool tool =
        Programs.find("terraform").isEmpty() && Programs.find("tofu").isPresent()
            ? Tool.OPENTOFU
            : Tool.TERRAFORM;
    commitGitModule(directory);
    TestServer server = TestServer.https();
    String version = publishPackages(new SampleRegistry(server.files()), tool);
    publishRegistryModule(server);

    Files.writeString(
        Files.createDirectories(directory.resolve("infra/app")).resolve("main.tf"), CODE);
    Files.writeString(directory.resolve("authority.pem"), TestAuthority.rootPem());
    Files.writeString(directory.resolve("core.asc"), SampleRegistry.coreKey().armor());
    Files.writeString(
        directory.resolve("cli.tfrc"),
        "host \"%s\" {\n  services = { \"providers.v1\" = \"%s\", \"modules.v1\" = \"%s\" }\n}\n"
            .formatted(
                tool.defaultHost(), server.url("/v1/providers/"), server.url("/v1/modules/")));
    // The script waits for this file, so it comes last.
    Disk.replace(
        directory.resolve("settings"),
        "%s %s %s\n".formatted(tool, version, server.url("/releases")).getBytes(UTF_8));
  }

  /** Returns the version of core, which is the installed program if there is one. */
  private static String publishPackages(SampleRegistry registry, Tool tool) throws IOException {
    String here = Platform.ofThisMachine().toString();
    registry.release("samples/cloud", "2.1.0").platforms(here).publish();
    registry.release("samples/dns", "0.3.0").platforms(here).publish();
    boolean installed = Programs.find(tool.toString()).isPresent();
    String version = installed ? Programs.version(tool) : "1.11.4";
    byte[] zip =
        installed
            ? Programs.zipped(tool)
            : Zips.of(Zips.program("terraform", SampleRegistry.script("a sample, not Terraform")));
    registry.publishCore(tool, version, SampleRegistry.coreKey(), List.of(here), platform -> zip);
    return version;
  }

  private static void publishRegistryModule(TestServer server) {
    String module = "/v1/modules/samples/network/cloud/";
    server.put(module + "versions", "{\"modules\": [{\"versions\": [{\"version\": \"3.2.0\"}]}]}");
    server.on(
        module + "3.2.0/download",
        exchange -> TestServer.reply(exchange, 204, "", "X-Terraform-Get", "/network.zip"));
    server.files().put("/network.zip", Zips.of(Zips.file("main.tf", requiring("cloud"))));
  }

  /** A git config leads git.example.test to this repository. */
  private static void commitGitModule(Path directory) throws IOException {
    Path repository = Files.createDirectories(directory.resolve("repositories/dns.git"));
    Files.writeString(repository.resolve("main.tf"), requiring("dns"));
    Path config =
        Files.writeString(
            directory.resolve("gitconfig"),
            """
            [user]
            name = Sample
            email = sample@example.test
            [url "%s"]
            insteadOf = https://git.example.test/
            """
                .formatted(repository.getParent().toUri()));
    Subprocess.Result result =
        Subprocess.run(
            List.of("sh", "-ec", "git init -q; git add -A; git commit -qm First; git tag v1.0.0"),
            repository,
            Map.of("PATH", System.getenv("PATH"), "GIT_CONFIG_GLOBAL", config.toString()),
            Duration.ofMinutes(1));
    if (result.status() != 0) {
      throw new IOException("git failed: " + result.errors());
    }
  }

  private static String requiring(String type) {
    return "terraform {\n  required_providers {\n    %s = { source = \"samples/%1$s\" }\n  }\n}\n"
        .formatted(type);
  }
}
