package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SharedData;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ResolutionTest extends Workspace {
  @Test
  void eachConstraintSelectsItsOwnNewestAndKeepAddsMore() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.10.0", "1.9.0", "2.0.0", "2.1.0-rc1");
    configOfOne("~> 1.0", "~> 2.0", "2.0.0");
    assertThat(plan().packages()).containsExactly("one 1.10.0", "one 2.0.0");
    config("providers { one = { source = \"acme/one\", versions = [\"~> 1.0\"], keep = 2 } }");
    assertThat(plan().packages()).containsExactly("one 1.9.0", "one 1.10.0");
    config("providers { one = { source = \"acme/one\", versions = [\">= 0\"], keep = \"all\" } }");
    assertThat(plan().packages()).hasSize(4);
    assertThat(server.requests(".*zip")).isEmpty();
  }

  @Test
  void versionsThatCoreCannotRunArePassedOverAloud() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.0.2");
    registry.publish("acme/one", "1.0.0");
    registry.release("acme/one", "1.1.0").protocols("6.0").publish();
    configOfOne("~> 1.0");
    Outcome outcome = plan("-core-version=1.0.2");
    assertThat(outcome.packages()).containsExactly("terraform 1.0.2", "one 1.0.0");
    assertThat(outcome.err())
        .contains(
            "Passed over registry.terraform.io/acme/one 1.1.0: Terraform 1.0.2 speaks only plugin"
                + " protocol 5.");
    configOfOne("1.1.0");
    plan("-core-version=1.0.2").fails("No version that matches \"1.1.0\" can run");
  }

  @Test
  void aMissingPlatformFailsBeforeAnyDownload() throws IOException {
    registry.publish("acme/one", "1.0.0");
    registry.release("acme/one", "1.1.0").platforms("linux_amd64", "linux_386").publish();
    configOfOne("~> 1.0");
    build("-platform=linux_amd64", "-platform=darwin_arm64")
        .fails(
            "acme/one 1.1.0 has no package for darwin_arm64",
            "It has: linux_386, linux_amd64.",
            "The newest version that has darwin_arm64, linux_amd64 is 1.0.0.");
    assertThat(server.requests(".*zip")).isEmpty();
  }

  @Test
  void independentFailuresComeTogetherWithTheNearestVersions() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.publish("acme/one", "1.0.0", "2.0.0-rc1");
    config(
        "terraform { version = \"1.5.8\" }\n"
            + "providers {\n"
            + "  one = { source = \"acme/one\", versions = [\"~> 2.0\", \"7\"] }\n"
            + "  nope = [\"1\"]\n"
            + "}");
    build()
        .fails(
            "terraform: No version in",
            "Nearest versions: 1.5.7.",
            "acme/one (bundle.hcl:3:44): No version in its registry matches \"~> 2.0\". Nearest"
                + " versions: 1.0.0, 2.0.0-rc1. Only a prerelease would match",
            "matches \"7.0.0\"",
            "hashicorp/nope (bundle.hcl:4:11): There is no such provider");
  }

  @Test
  void oneFaultThatStopsManyProvidersIsReportedOnce() throws IOException {
    server.on("/.well-known/terraform.json", exchange -> TestServer.reply(exchange, 401, ""));
    config(
        """
        providers {
          one = { source = "HOST/acme/one", versions = ["~> 1.0", "~> 2.0"] }
          two = { source = "HOST/acme/two", versions = ["1.0.0"] }
        }
        """
            .replace("HOST", server.host()));
    assertThat(plan().fails("acme/one (bundle.hcl:2:").err()).containsOnlyOnce("answered 401");
  }

  @Test
  void registryWarningsArePassedOnAsPlainText() throws IOException {
    registry.release("acme/one", "1.0.0").warning("Moved\033[2J\nError: forged").publish();
    configOfOne("1.0.0");
    assertThat(plan().succeeds().err())
        .isEqualTo(
            "Warning: registry.terraform.io/acme/one: the registry says: Moved\\u001b[2J\n"
                + "  Error: forged\n");
  }

  @Test
  void anyHostIsFoundByDiscovery() throws IOException {
    registry.publish("acme/one", "1.0.0");
    server.on(
        "/.well-known/terraform.json",
        exchange -> TestServer.reply(exchange, 302, "", "Location", "/v1/discovery"));
    server.put("/v1/discovery", "{\"providers.v1\": \"providers/\"}");
    config(
        "providers { one = { source = \"" + server.host() + "/acme/one\", versions = [\"1\"] } }");
    assertThat(plan().packages()).containsExactly("one 1.0.0");
    server.put("/v1/discovery", "{}");
    plan().fails("does not offer the registry service providers.v1");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void coreIsChosenByConstraintFromASiteOrADirectory(Tool tool) throws IOException {
    List.of("1.6.0", "1.6.2", "1.7.0", "1.6.3-rc1")
        .forEach(version -> registry.publishCore(tool, version));
    config(tool.title() + " { version = \"~> 1.6.0\" }");
    assertThat(plan().packages()).containsExactly(tool + " 1.6.2");
    plan("-platform=plan9_386")
        .fails(tool + " 1.6.2 has no package for plan9_386", "It has: darwin_amd64");
    for (String path : server.files().keySet()) {
      write("../copy/" + Disk.name(Path.of(path)), server.files().get(path));
    }
    server.close();
    assertThat(build("-json", "-core-url=../copy").packages()).containsExactly(tool + " 1.6.2");
  }

  @Test
  void realIndexesAndVersionListsAreRead() throws IOException {
    server
        .files()
        .put(
            "/v1/providers/hashicorp/aws/versions",
            SharedData.bytes(
                    "data/registry/registry.terraform.io/providers-hashicorp-aws-versions.json")
                .toByteArray());
    server
        .files()
        .put(
            "/releases/tofu/api.json",
            SharedData.bytes("data/registry/releases/opentofu-api.json").toByteArray());
    server
        .files()
        .put(
            "/releases/terraform/index.json",
            SharedData.bytes("data/registry/releases/terraform-index-excerpt.json").toByteArray());
    config("providers { aws = [\"2.70.99\"] }");
    plan("-core-version=~> 9.0").fails("Nearest versions: 2.", "1.6.6");
    plan("-core-version=~> 9.0", "-tool=tofu").fails("1.7.1.");
  }

  @Test
  void aLocalProviderIsNeverLookedUpWhateverItsForm() throws IOException {
    write("plugins/Tf.Example.com/ops/a/0.1/" + HERE + "/terraform-provider-a", "a");
    write(
        "plugins/tf.example.com/ops/b/terraform-provider-b_0.2.0_" + HERE + ".zip",
        Zips.of(Zips.file("terraform-provider-b", "b")));
    write("plugins/terraform-provider-c_v0.3.0_x5", "c");
    config(
        "providers {\n"
            + " a = { source = \"tf.example.com/ops/a\", versions = [\"0.1\"] }\n"
            + " b = { source = \"tf.example.com/ops/b\", versions = [\">= 0\"] }\n"
            + " c = [\"~> 0.3\"]\n"
            + "}");
    assertThat(build("-json", "-require-signed").packages())
        .containsExactly("c 0.3.0", "a 0.1.0", "b 0.2.0");
    assertThat(Zips.read(out()).values())
        .filteredOn(part -> part.name().startsWith("plugins/"))
        .hasSize(3)
        .allMatch(part -> part.mode() == 0100755);
    config("providers { c = [\"1.0\"] }");
    build().fails("Nearest versions: 0.3.0.");
    build("-platform=linux_amd64,darwin_arm64").fails("do not say which platform they are for");
    assertThat(server.requests(".*")).isEmpty();
  }

  @Test
  void anOldCoreGetsFlatFilesChosenPerConstraintThroughTheLegacyNamespace() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "0.11.14");
    registry.release("acme/one", "3.0.0").protocols("4").publish();
    registry.release("acme/one", "4.0.0").protocols("5.0").publish();
    server.put(
        "/v1/providers/-/one/versions", "{\"id\": \"acme/one\", \"moved_to\": \"another/one\"}");
    write(".plugins/terraform-provider-one_v1.0.0", "local");
    config("terraform { version = \"0.11.14\" }\nproviders { one = [\"v1.0.0\", \"~> 2\"] }");
    build("-bare").succeeds();
    assertThat(Zips.read(out()))
        .containsOnlyKeys(
            "LICENSE.txt",
            "terraform",
            "terraform-provider-one_v1.0.0",
            "terraform-provider-one_v3.0.0_x4");
    build().succeeds();
    assertThat(Zips.read(out()))
        .containsKey("bundle.json")
        .doesNotContainKey(".terraform.lock.hcl");
    build("-layout=packed").fails("cannot read the packed layout");
  }

  @Test
  void aConfigThatSelectsNothingIsAnError() throws IOException {
    config("terraform {}\nproviders { aws = [] }");
    assertRefused("has no versions", "bundle.hcl selects nothing");
  }

  @Test
  void aFlatFileIsForWindowsOnlyIfItIsAnExe() throws IOException {
    write("plugins/terraform-provider-c_v1.0.0", "unix");
    write("plugins/terraform-provider-c_v1.0.0.exe", "windows");
    config("providers { c = [\"1\"] }");
    build("-bare", "-platform=windows_amd64").succeeds();
    assertThat(Zips.read(out()))
        .containsOnlyKeys(
            "plugins/registry.terraform.io/hashicorp/c/1.0.0/windows_amd64/terraform-provider-c_v1.0.0.exe");
  }

  @Test
  void anOldCoreLooksInEveryPluginDirectoryAndGetsTheProgramNotItsReadme() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "0.12.31");
    write(".plugins/terraform-provider-c_v1.0.0", "first");
    write(
        "plugins/terraform-provider-c_2.0.0_" + HERE + ".zip",
        Zips.of(
            Zips.file("terraform-provider-c.md", "notes"),
            Zips.file("terraform-provider-c_v2.0.0", "the second program")));
    config("terraform { version = \"0.12.31\" }\nproviders { c = [\"1.0.0\", \"2.0.0\"] }");
    build().succeeds();
    assertThat(Zips.text(out(), "terraform-provider-c_v1.0.0")).isEqualTo("first");
    assertThat(Zips.text(out(), "terraform-provider-c_v2.0.0")).isEqualTo("the second program");
    bundle("verify", "out.zip").succeeds();
  }

  @Test
  void whenCoreIsUnknownItsFailureIsNotHiddenByConstraintsThatDependOnIt() throws IOException {
    config("terraform { version = \"~> 0.12.0\" }\nproviders { one = [\"v2.0\"] }");
    server.on("/releases/.*", exchange -> TestServer.reply(exchange, 403, ""));
    assertThat(build().fails("answered 403").err()).doesNotContain("constraint");
  }
}
