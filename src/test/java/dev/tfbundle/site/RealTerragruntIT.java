package dev.tfbundle.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.TestAuthority;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Real Terragrunt, with every origin gone. */
@Tag("slow")
class RealTerragruntIT extends ServedWorkspace {
  private String terragrunt;

  @BeforeEach
  void writeUnits() throws IOException {
    terragrunt = Programs.require("terragrunt");
    registry.publish("acme/one", "1.0.0");
    registry.publish("acme/two", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", requiring("two", "1.0.0")));
    commit("net", "v1", "sub/main.tf", calling("vpc", "acme/vpc/aws", "1.0.0"));
    write(
        "live/root.hcl",
        "generate \"versions\" {\n"
            + "  path = \"versions.tf\"\n"
            + "  if_exists = \"overwrite\"\n"
            + "  contents = <<EOF\n"
            + requiring("one", "1.0.0")
            + "EOF\n}\n");
    String include = "include \"root\" {\n  path = find_in_parent_folders(\"root.hcl\")\n}\n";
    write(
        "live/net/terragrunt.hcl",
        include + "terraform {\n  source = \"https://github.com/acme/net.git//sub?ref=v1\"\n}\n");
    write("live/plain/terragrunt.hcl", include);
    write("live/plain/main.tf", "");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void everyUnitInitialisesUnderRun(Tool tool) throws IOException {
    Programs.require(tool);
    packageDirectory("live", "-tool=" + tool).succeeds();
    goOffline();

    run(
            work.resolve("live"),
            launching(
                    "run",
                    "-bundle=../out.zip",
                    "-offline",
                    "--",
                    terragrunt,
                    "run",
                    "--all",
                    "--non-interactive",
                    "--",
                    "init")
                .toArray(String[]::new))
        .succeeds();

    assertThat(read("live/net/" + LockFile.NAME))
        .contains(tool.defaultHost() + "/acme/one", tool.defaultHost() + "/acme/two");
    assertThat(read("live/plain/" + LockFile.NAME)).contains("acme/one").doesNotContain("acme/two");
  }

  @Test
  void aSiteAnswersARegistrySource() throws IOException {
    Programs.require(Tool.TERRAFORM);
    write(
        "live/vpc/terragrunt.hcl",
        "terraform {\n  source = \"tfr:///acme/vpc/aws?version=1.0.0\"\n}\n");
    packageDirectory("live").succeeds();
    goOffline();
    int port = freePort();
    String host = "127.0.0.1:" + port;
    write("server.pem", TestAuthority.serverPem());
    background(
        launching(
            "serve", "-listen=" + host, "-tls-cert=server.pem", "-tls-key=server.pem", "out.zip"));
    awaitPort(port);
    run(
            work,
            Programs.require("curl"),
            "-fsS",
            "-o",
            "../home/.terraformrc",
            "https://" + host + "/client/cli.tfrc")
        .succeeds();
    variables.putAll(Map.of("TG_TF_DEFAULT_REGISTRY_HOST", host, "TG_TF_PATH", "terraform"));

    run(work.resolve("live/vpc"), terragrunt, "init").succeeds();

    assertThat(read("live/vpc/" + LockFile.NAME)).contains("acme/two");
  }
}
