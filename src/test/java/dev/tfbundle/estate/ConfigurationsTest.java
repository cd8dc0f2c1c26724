package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.storage.TerraformModulesJson;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ConfigurationsTest extends ModuleWorkspace {
  @BeforeEach
  void publish() {
    registry.publish("acme/one", "1.0.0", "1.1.0", "2.0.0");
    registry.publish("acme/two", "1.0.0");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void twoRootsWithTheirOwnMajorsAndModulesInitialiseOffline(Tool tool) throws IOException {
    commit("net", "v1.0.0", "modules/subnet/main.tf", requiring("two", ">= 1.0"));
    publishModuleZip(
        "vpc",
        "1.2.0",
        Zips.file(
            "main.tf",
            requiring("one", "!= 1.1.0")
                + calling("subnet", "github.com/acme/net//modules/subnet?ref=v1.0.0")
                + calling("inner", "./inner")),
        Zips.file("inner/main.tf", ""));
    write(
        "infra/envs/old/main.tf",
        requiring("one", "~> 1.0") + calling("vpc", "acme/vpc/aws", "~> 1.0"));
    write(
        "infra/envs/new app/main.tf",
        requiring("one", "~> 2.0") + calling("shared", "../../shared"));
    write("infra/shared/main.tf", calling("vpc", "acme/vpc/aws", "1.2.0"));
    write("infra/.hidden/main.tf", "not hcl !");
    client(tool, "infra/envs/old", "init").succeeds();
    String theirLock = read("infra/envs/old/" + LockFile.NAME);
    Map<String, ResolvedModuleCall> theirModules =
        TerraformModulesJson.read(
            work.resolve("infra/envs/old").resolve(TerraformModulesJson.PATH));
    for (String made : List.of(".terraform", LockFile.NAME)) {
      Disk.delete(work.resolve("infra/envs/old/" + made));
    }
    server.forgetRequests();

    assertThat(packageDirectory("infra", "-json", "-tool=" + tool).packages())
        .containsExactly("one 1.0.0", "one 2.0.0", "two 1.0.0");
    assertThat(server.requests("/modules/.*")).as("fetched once for both").hasSize(1);
    goOffline();
    assertThat(initFromBundle(tool, "infra/envs/old", "old").succeeds().out())
        .contains("Installed acme/one v1.0.0")
        .doesNotContain("Downloading", "Warning");
    assertThat(initFromBundle(tool, "infra/envs/new app", "new app").succeeds().out())
        .contains("Installed acme/one v2.0.0")
        .doesNotContain("Downloading", "Warning");
    assertThat(Zips.text(out(), "configurations/old/" + LockFile.NAME)).isEqualTo(theirLock);
    assertThat(
            TerraformModulesJson.read(
                root.resolve("extracted/configurations/old").resolve(TerraformModulesJson.PATH)))
        .isEqualTo(theirModules);
    bundle("install", "out.zip", "dir").succeeds();
    List.of("out.zip", "dir").forEach(each -> bundle("verify", each).succeeds());
  }

  @Test
  void pathsAndGlobsAreRelativeToTheConfigAndNameTheRoots() throws IOException {
    for (String directory : List.of("infra/a", "infra/b/c", "infra/b/d", "infra/.e")) {
      write(directory + "/main.tf", requiring("one", "1.0.0"));
    }
    Map<String, List<String>> cases =
        Map.of(
            "\"../infra/a\"",
            List.of("a"),
            "\"../infra/*\", \"../infra/b/[c]\"",
            List.of("a", "b/c", "b/d"),
            "\"../infra/b/*\"",
            List.of("c", "d"),
            "\"../**/d\", \"../infra/a/\"",
            List.of("a", "b/d"));
    for (Map.Entry<String, List<String>> each : cases.entrySet()) {
      write("config/bundle.hcl", "configurations = [" + each.getKey() + "]");
      assertThat(
              bundle("plan", "-json", "config/bundle.hcl")
                  .succeeds()
                  .json()
                  .get("configurations")
                  .list(json -> json.get("name").string()))
          .isEqualTo(each.getValue());
    }
    config("configurations = [\"nowhere/*\"]");
    assertRefused("bundle.hcl:1:19: \"nowhere/*\" matches no root module");
  }

  @Test
  void aConflictNamesTheFilesAndLines() throws IOException {
    write("app/main.tf", requiring("one", "~> 1.0") + calling("child", "./child"));
    write("app/child/versions.tf", "\n" + requiring("one", ">= 2"));
    packageDirectory("app")
        .fails(
            "No version in its registry matches",
            "\n  app/main.tf:3:34 requires \"~> 1.0\"",
            "\n  app/child/versions.tf:4:34 requires \">= 2.0.0\"");
  }

  @Test
  void anExistingLockDecidesTheVersionAndItsHashesMustMatch() throws IOException {
    write("app/main.tf", requiring("one", "1.0.0"));
    client(Tool.TERRAFORM, "app", "providers", "lock").succeeds();
    write("app/main.tf", requiring("one", "~> 1.0"));
    assertThat(packageDirectory("app", "-json", "-platform=windows_amd64").packages())
        .containsExactly("one 1.0.0");
    assertThat(packageDirectory("app", "-json", "-tool=opentofu").packages())
        .as("another registry's provider")
        .containsExactly("one 1.1.0");
    write("app/main.tf", requiring("one", "~> 2.0"));
    packageDirectory("app")
        .fails(
            "app/.terraform.lock.hcl locks registry.terraform.io/acme/one at 1.0.0",
            "app/main.tf:3:34 requires \"~> 2.0\"");
    write("app/main.tf", requiring("one", "~> 1.0"));
    registry.release("acme/one", "1.0.0").with(Zips.file("new", "")).publish();
    packageDirectory("app").fails("matches no hash in app/.terraform.lock.hcl");
  }

  @Test
  void coreComesOnlyWhenAskedForAndIsHeldToRequiredVersion() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    write("app/main.tf", "terraform {\n  required_version = \">= 1.6\"\n}\n");
    Outcome outcome = packageDirectory("app", "-json", "-core-version=1.5.7");
    assertThat(outcome.packages()).containsExactly("terraform 1.5.7");
    assertThat(outcome.err())
        .contains("app/main.tf:2:3 requires core \">= 1.6\", and the bundle has Terraform 1.5.7.");
    bundle("lock", "-check", "-bundle=out.zip", "app").fails("requires core");
    packageDirectory("app").fails("selects nothing");
  }

  @Test
  void pinOfflineDiffInspectAndVerifyCoverModules() throws IOException {
    String first = commit("net", "v1", "main.tf", "# first");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", ""));
    write(
        "app/main.tf",
        calling("net", "github.com/acme/net?ref=main") + calling("vpc", "acme/vpc/aws", "~> 1.0"));
    packageDirectory("app", "-output=old.zip").succeeds();
    assertThat(packageDirectory("app").succeeds().err())
        .as("cached")
        .doesNotContain("Fetching", "Warning");
    assertThat(bundle("inspect", "old.zip").succeeds().out())
        .containsPattern("module net: git::https://github.com/acme/net.git\\?ref=main +" + first);
    assertThat(
            new org.cyclonedx.parsers.JsonParser()
                .validate(
                    bundle("inspect", "-sbom", "old.zip").out().getBytes(UTF_8),
                    org.cyclonedx.Version.VERSION_16))
        .isEmpty();

    String second = commit("net", "v2", "main.tf", "# second");
    publishModuleZip("vpc", "1.1.0", Zips.file("main.tf", ""));
    packageDirectory("app", "-pin=old.zip", "-cache-dir=../cold").succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("old.zip"));
    packageDirectory("app", "-output=new.zip").succeeds();
    assertThat(bundle("diff", "old.zip", "new.zip").out())
        .contains(
            "+ git::https://github.com/acme/net.git?ref=main " + second + " (app:net)",
            "- registry.terraform.io/acme/vpc/aws 1.0.0 (app:vpc)");
    server.files().put("/modules/vpc-1.0.0.zip", Zips.of(Zips.file("main.tf", "# changed")));
    packageDirectory("app", "-pin=old.zip", "-cache-dir=../colder")
        .fails("app/main.tf:5:3: The module has changed since the pinned bundle");

    goOffline();
    packageDirectory("app", "-offline").succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("new.zip"));
    packageDirectory("app", "-offline", "-pin=old.zip").succeeds();
    packageDirectory("app", "-offline", "-cache-dir=../empty")
        .fails(
            "acme/net.git?ref=main: The module is not in the cache",
            "acme/vpc/aws is not in the cache");
    String file = "configurations/app/.terraform/modules/net/main.tf";
    String sums =
        Zips.text(out(), "SHA256SUMS")
            .replace(Sha256.of("# first").hex(), Sha256.of("# evil").hex());
    Zips.edit(
        out(),
        work.resolve("edited.zip"),
        Map.of(file, "# evil".getBytes(UTF_8), "SHA256SUMS", sums.getBytes(UTF_8)));
    bundle("verify", "edited.zip").fails("its content hash differs");
  }

  @Test
  void oneEntrysPlatformsDoNotLimitWhatAnotherAllows() throws IOException {
    write("app/main.tf", requiring("one", "2.0.0"));
    config(
        "configurations = [\"app\"]\n"
            + "providers {\n"
            + " a { source = \"acme/one\", version = \"1.0.0\", platforms = [\"linux_amd64\"] }\n"
            + " b { source = \"acme/one\" }\n"
            + "}");
    assertThat(plan("-platform=linux_amd64,darwin_arm64").packages())
        .containsExactly("one 1.0.0", "one 2.0.0", "one 2.0.0");
  }

  @Test
  void aLinkedModuleCallsFromWhereItReallyIs() throws IOException {
    write("all/app/main.tf", calling("a", "./a"));
    write("all/lib/a/main.tf", calling("b", "../b"));
    write("all/lib/b/main.tf", requiring("one", "${\"1.0.0\"}"));
    Files.createSymbolicLink(work.resolve("all/app/a"), Path.of("../lib/a"));
    client(Tool.TERRAFORM, "all/app", "get").succeeds();
    assertThat(packageDirectory("all", "-json").packages()).containsExactly("one 1.0.0");
    assertThat(
            TerraformModulesJson.read(
                Zips.extract(out(), work.resolve("x"))
                    .resolve("configurations/app")
                    .resolve(TerraformModulesJson.PATH)))
        .isEqualTo(
            TerraformModulesJson.read(work.resolve("all/app").resolve(TerraformModulesJson.PATH)));
  }
}
