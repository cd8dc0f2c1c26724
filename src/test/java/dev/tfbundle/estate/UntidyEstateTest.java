package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestServer;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class UntidyEstateTest extends ModuleWorkspace {
  private static final String BACKEND = "terraform {\n  backend \"local\" {}\n}\n";

  @BeforeEach
  void oneGoodRootModule() throws IOException {
    registry.publish("acme/one", "1.0.0");
    write("infra/live/app/main.tf", requiring("one", "~> 1.0"));
  }

  private Manifest manifest() {
    return BundleFiles.readManifest(out());
  }

  private List<String> names() {
    return manifest().configurations().stream().map(RootModuleRecord::name).toList();
  }

  @Test
  void brokenFixturesAreLeftOutAndSoundOnesAreBundled() throws IOException {
    registry.publish("acme/two", "1.0.0");
    registry.release("acme/elsewhere", "1.0.0").platforms("plan9_386").publish();
    commit("net", "v1", "main.tf", "");
    write("infra/tests/made/main.tf", calling("m", "./made-at-test-time"));
    write("infra/fixtures/syntax/main.tf", "module {{");
    write("infra/examples/fake/main.tf", requiring("none", "1.0.0") + requiring("two", "1.0.0"));
    write(
        "infra/examples/narrow/main.tf",
        requiring("elsewhere", "1.0.0") + requiring("two", "1.0.0"));
    write("infra/examples/unreleased/main.tf", calling("m", "github.com/acme/net?ref=next"));
    write("infra/modules/uncalled/main.tf", requiring("one", "1.0.0"));

    assertThat(packageDirectory("infra", "-json").packages()).containsExactly("one 1.0.0");

    assertThat(names()).containsExactly("live/app", "modules/uncalled");
    List<OmittedRoot> omitted = manifest().omitted();
    assertThat(omitted)
        .map(OmittedRoot::name)
        .containsExactly(
            "examples/fake",
            "examples/narrow",
            "examples/unreleased",
            "fixtures/syntax",
            "tests/made");
    assertThat(omitted.get(4).reason())
        .isEqualTo(
            "tests/made/main.tf:2:3: The module directory \"./made-at-test-time\" does not exist.");
    packageDirectory("infra", "-offline").succeeds();
    assertThat(manifest().omitted()).isEqualTo(omitted);
    assertThat(bundle("lock", "-check", "-bundle=out.zip", "infra").succeeds().err())
        .contains("left out");
    goOffline();
    initFromBundle(Tool.TERRAFORM, "infra/live/app", "live/app").succeeds();
  }

  @Test
  void realRootModulesFailTheBuildUnlessExcludedOrPassedOver() throws IOException {
    write("infra/other/main.tf", requiring("none", "1.0.0"));
    write("infra/live/test/main.tf", BACKEND + calling("m", "./missing"));

    packageDirectory("infra")
        .fails(
            "2 of 3 root modules cannot be bundled: live/test, other", "-exclude", "-keep-going");

    assertThat(packageDirectory("infra", "-keep-going").succeeds().err())
        .contains("other is left out");
    assertThat(manifest().omitted()).map(OmittedRoot::name).containsExactly("live/test", "other");
    assertThat(
            packageDirectory("infra", "-exclude=**/test", "-exclude=infra/other", "-exclude=typo")
                .succeeds()
                .err())
        .contains("\"typo\" matches no root module");
    assertThat(names()).containsExactly("live/app");
    bundle("lock", "-check", "-bundle=out.zip", "infra").fails("missing");
    bundle("lock", "-check", "-bundle=out.zip", "-exclude=other", "-exclude=live/t*", "infra")
        .succeeds();
  }

  @Test
  void aFolderThatTheConfigNamesIsNeverOptional() throws IOException {
    write("infra/live/test/main.tf", calling("m", "./missing"));
    config("configurations = [\"infra/live/*\"]");
    build().fails("./missing");
    config("configurations = [\"infra\"]");
    build().succeeds();
  }

  @Test
  void nothingPassesOverTheNetworkOrAChecksum() throws IOException {
    registry.publish("acme/two", "1.0.0");
    write(
        "infra/examples/a/main.tf",
        calling("broken", "./missing") + calling("m", server.url("/m.zip")));
    server.on("/m.zip", exchange -> TestServer.reply(exchange, 501, ""));
    packageDirectory("infra", "-keep-going").fails("501");

    write("infra/examples/a/main.tf", requiring("two", "1.0.0"));
    server.put(SampleRegistry.zipPath("acme/two", "1.0.0", HERE), "changed");
    packageDirectory("infra", "-keep-going").fails("checksum does not match");
    server.put(SampleRegistry.sumsPath("acme/two", "1.0.0"), "changed");
    packageDirectory("infra", "-keep-going").fails("does not match what it signs");
  }

  @Test
  void aFolderWithABackendIsARootModuleThoughATestCallsIt() throws IOException {
    write("infra/tests/fixture/main.tf", calling("m", "../../live/app"));
    write("infra/live/app/backend.tf", BACKEND);
    packageDirectory("infra").succeeds();
    assertThat(names()).containsExactly("live/app", "tests/fixture");
  }

  @Test
  void aPinFindsARootModuleWhoseNameHasShifted() throws IOException {
    packageDirectory("infra", "-output=old.zip").succeeds();
    registry.publish("acme/one", "1.1.0");
    write("infra/app/terragrunt.hcl", "");
    write("infra/app/main.tf", requiring("one", "1.1.0"));
    packageDirectory("infra", "-output=both.zip").succeeds();
    commit("net", "v1", "main.tf", "# pinned");
    write("infra/live/app/net.tf", calling("m", "github.com/acme/net"));
    packageDirectory("infra/live/app", "-output=old.zip", "-pin=old.zip").succeeds();
    commit("net", "v2", "main.tf", "# newer");

    packageDirectory("infra", "-pin=old.zip").succeeds();

    assertThat(names()).containsExactly("app", "live/app");
    assertThat(Zips.text(out(), "configurations/live/app/.terraform.lock.hcl"))
        .contains("\"1.0.0\"");
    assertThat(Zips.text(out(), "configurations/live/app/.terraform/modules/m/main.tf"))
        .isEqualTo("# pinned");
  }

  @Test
  void aStackIsOneRootModuleWithItsComponents() throws IOException {
    registry.publish("acme/one", "1.1.0");
    registry.publish("acme/two", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", requiring("two", "1.0.0")));
    write(
        "stack/providers.tfcomponent.hcl",
        "required_providers {\n"
            + "  one = { source = \"acme/one\", version = \"~> 1.0\" }\n"
            + "}\n"
            + "provider \"one\" \"this\" {\n"
            + "  config {}\n"
            + "}\n");
    write(
        "stack/components.tfstack.hcl",
        (calling("a", "./a") + calling("vpc", "acme/vpc/aws", "1.0.0"))
            .replace("module", "component"));
    write("stack/a/main.tf", requiring("one", ">= 1"));
    write(
        "stack/" + LockFile.NAME,
        "provider \"registry.terraform.io/acme/one\" {\n  version = \"1.0.0\"\n}\n");

    assertThat(packageDirectory("stack", "-json").packages())
        .containsExactly("one 1.0.0", "two 1.0.0");

    assertThat(names()).containsExactly("stack");
    bundle("lock", "-check", "-bundle=out.zip", "stack").succeeds();
    // This Terraform has no Stacks, so it judges the same calls as a root module's.
    write("stack/main.tf", calling("a", "./a") + calling("vpc", "acme/vpc/aws", "1.0.0"));
    goOffline();
    initFromBundle(Tool.TERRAFORM, "stack", "stack").succeeds();
  }
}
