package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What each root module needs, through the commands. */
class RootNeedsTest extends ModuleWorkspace {
  private static final String STATE =
      """
      {"version": 4, "terraform_version": "1.5.7", "serial": 1, "lineage": "l", "resources": [
        {"mode": "managed", "type": "two_thing", "name": "a",
         "provider": "provider[\\"registry.terraform.io/acme/two\\"]",
         "instances": [{"schema_version": 0, "attributes": {}}]}]}
      """;

  @BeforeEach
  void publish() throws IOException {
    List.of("0.14.11", "1.5.7", "1.9.0", "1.11.4")
        .forEach(version -> registry.publishCore(Tool.TERRAFORM, version));
    registry.publish("acme/one", "1.0.0");
    registry.release("acme/one", "2.0.0").protocols("6.0").publish();
    registry.publish("acme/two", "1.0.0", "1.1.0");
    write("infra/app/main.tf", requiring("one", ">= 1"));
  }

  private Outcome under(String script, String... flags) {
    return bundle(
        Stream.of(
                List.of("run", "-bundle=out.zip"),
                List.of(flags),
                List.of("--", "sh", "-c", "exec >ran 2>&1; " + script))
            .flatMap(List::stream)
            .toArray(String[]::new));
  }

  private static String locking(String type, String version) {
    return "provider \"registry.terraform.io/acme/%s\" {\n  version = \"%s\"\n}\n"
        .formatted(type, version);
  }

  @Test
  void autoBundlesEachRootModulesCoreAndItsProvidersSuitThatCore() throws IOException {
    write("infra/app/.terraform-version", "0.14.11\n");
    write(
        "infra/new/main.tf",
        requiring("one", ">= 1") + "terraform { required_version = \"< 1.10\" }");
    write("infra/unit/terragrunt.hcl", "terraform_version_constraint = \"~> 1.5.0\"");
    assertThat(packageDirectory("infra", "-core-version=auto", "-json").packages())
        .containsExactlyInAnyOrder(
            "terraform 0.14.11", "terraform 1.5.7", "terraform 1.9.0", "one 1.0.0", "one 2.0.0");
    assertThat(Zips.text(out(), "configurations/app/" + LockFile.NAME)).contains("\"1.0.0\"");
    config("terraform { versions = [\"auto\", \"1.11.4\"] }\nconfigurations = [\"infra/app\"]");
    assertThat(plan().packages())
        .containsExactlyInAnyOrder("terraform 0.14.11", "terraform 1.11.4", "one 1.0.0");

    assertThat(bundle("lock", "-check", "-bundle=out.zip", "infra/app").succeeds().out())
        .contains("Terraform 0.14.11", "one 1.0.0");
    variables.put("BUNDLE_CORE", "1.9.0");
    assertThat(bundle("lock", "-check", "-bundle=out.zip", "infra/app").succeeds().out())
        .contains("Terraform 1.9.0", "one 2.0.0");
    variables.remove("BUNDLE_CORE");

    under("terraform")
        .endsWith(
            0, "want another core", "Terraform 0.14.11: infra/app", "Terraform 1.5.7: infra/unit");
    assertThat(under("terraform", "-core=1.5.7").succeeds().err()).doesNotContain("Warning");
    Disk.delete(work.resolve("infra/new"));
    Disk.delete(work.resolve("infra/unit"));
    assertThat(under("terraform").succeeds().err()).doesNotContain("Warning");
    assertThat(read("ran")).contains("0.14.11");
  }

  @Test
  void aPinThatTheBundleLacksIsAWarningAndIsAskedFor() throws IOException {
    write("infra/.tool-versions", "terraform 1.5.7\n");
    packageDirectory("infra", "-core-version=1.9.0")
        .endsWith(0, "infra/.tool-versions pins core \"1.5.7\"");
    bundle("lock", "-check", "-bundle=out.zip", "-write-missing=missing.hcl", "infra")
        .endsWith(0, "pins core");
    assertThat(read("missing.hcl")).contains("versions = [\"1.5.7\"]");
  }

  @Test
  void aProviderThatOnlyTheLockFileNamesIsBundledAndKeptWhileLocalStateNamesIt()
      throws IOException {
    packageDirectory("infra", "-output=without.zip").succeeds();
    String lock = locking("one", "1.0.0") + locking("two", "1.0.0");
    write("infra/app/" + LockFile.NAME, lock + locking("gone", "1.0.0"));
    assertThat(
            packageDirectory("infra", "-json")
                .endsWith(0, "acme/gone, and it is not bundled")
                .packages())
        .containsExactly("one 1.0.0", "two 1.0.0");
    bundle("lock", "-check", "-bundle=without.zip", "-write-missing=missing.hcl", "infra");
    assertThat(read("missing.hcl")).contains("acme/two\", versions = [\"1.0.0\"]");
    bundle("lock", "-bundle=out.zip", "infra")
        .endsWith(0, "dropped registry.terraform.io/acme/two");
    assertThat(read("infra/app/" + LockFile.NAME)).doesNotContain("acme/two");

    write("infra/app/" + LockFile.NAME, lock);
    write("infra/app/terraform.tfstate", STATE);
    packageDirectory("infra").succeeds();
    assertThat(bundle("lock", "-bundle=out.zip", "infra").succeeds().err())
        .doesNotContain("dropped");
    assertThat(read("infra/app/" + LockFile.NAME))
        .isEqualTo(Zips.text(out(), "configurations/app/" + LockFile.NAME));
    goOffline();
    assertThat(initFromBundle(Tool.TERRAFORM, "infra/app", "app").succeeds().out())
        .contains("acme/two v1.0.0");
  }

  @Test
  void aTestDirectoryIsWarnedOfUntilItIsNamedAndThenRemembered() throws IOException {
    Programs.require(Tool.TERRAFORM);
    write(
        "infra/app/checks/unit/a.tftest.hcl",
        "run \"a\" {\n  module {\n    source = \"acme/setup/aws\"\n  }\n}\n");
    publishModuleZip("setup", "1.0.0", Zips.file("main.tf", requiring("two", "1.0.0")));
    packageDirectory("infra").endsWith(0, "Add -test-directory=checks/unit");
    bundle("lock", "-check", "-bundle=out.zip", "-test-directory=checks/unit", "infra")
        .fails("acme/setup/aws");
    packageDirectory("infra", "-test-directory=../x").endsWith(2, "inside each root module");

    assertThat(packageDirectory("infra", "-test-directory=./checks/unit/").succeeds().err())
        .doesNotContain("Warning");
    bundle("install", "out.zip", "site").succeeds();
    assertThat(bundle("remove", "-keep-needed-by=infra", "site").succeeds().out())
        .contains("0 packages and 0 modules");
    goOffline();
    bundle("lock", "-bundle=site", "infra").succeeds();
    client(
            Tool.TERRAFORM,
            "infra/app",
            "init",
            "-lockfile=readonly",
            "-test-directory=checks/unit",
            "-plugin-dir=../../site/plugins")
        .succeeds();
  }

  @ParameterizedTest
  @ValueSource(strings = {"data", "../../shared data", "ABSOLUTE"})
  void lockAndRunFollowTheDataDirectory(String place) throws IOException {
    Programs.require(Tool.TERRAFORM);
    server
        .files()
        .put(
            "/a.zip",
            Zips.of(Zips.file("main.tf", calling("in", "./in")), Zips.file("in/main.tf", "")));
    write("infra/app/main.tf", calling("m", server.url("/a.zip")));
    packageDirectory("infra").succeeds();
    goOffline();
    variables.put("TF_DATA_DIR", place.replace("ABSOLUTE", root + "/data"));

    assertThat(bundle("lock", "-bundle=out.zip", "infra").succeeds().out())
        .contains("installed 1 module");
    client(Tool.TERRAFORM, "infra/app", "init").succeeds();
    assertThat(bundle("lock", "-recursive", "-bundle=out.zip", "infra").succeeds().out())
        .isEqualTo("infra/app: needs no " + LockFile.NAME + "\n");
    Disk.delete(work.resolve("infra/app").resolve(variables.get("TF_DATA_DIR")));
    bundle("run", "-bundle=out.zip", "--", "terraform", "-chdir=infra/app", "get").succeeds();
    assertThat(work.resolve("infra/app/.terraform")).doesNotExist();
  }

  @Test
  void anAbsolutePathIsWarnedOfAsOtherSourcesThatCannotBeServedAre() throws IOException {
    write("../outside/main.tf", "");
    write("infra/app/main.tf", calling("m", root + "/outside"));
    packageDirectory("infra").endsWith(0, "Absolute paths: infra/app/main.tf");
  }

  @Test
  void twoTagsThatDifferOnlyInAModeKeepTheirOwn() throws IOException {
    Path script = write("../repos/net.git/run.sh", "true\n");
    commit("net", "v1", "main.tf", "");
    Disk.setMode(script, true);
    commit("net", "v2", "main.tf", "");
    write(
        "infra/app/main.tf",
        calling("a", "github.com/acme/net?ref=v1") + calling("b", "github.com/acme/net?ref=v2"));
    packageDirectory("infra").succeeds();
    bundle("lock", "-bundle=out.zip", "infra").succeeds();
    assertThat(Disk.isExecutable(work.resolve("infra/app/.terraform/modules/a/run.sh"))).isFalse();
    assertThat(Disk.isExecutable(work.resolve("infra/app/.terraform/modules/b/run.sh"))).isTrue();
  }

  @Test
  void aLockFileFromAMacPassesWhereThePublishersZipIsServed() throws IOException {
    Programs.require(Tool.TERRAFORM);
    client(Tool.TERRAFORM, "infra/app", "providers", "lock", "-platform=darwin_arm64").succeeds();
    packageDirectory("infra").succeeds();
    goOffline();
    assertThat(
            bundle("lock", "-check", "-bundle=out.zip", "infra")
                .endsWith(0, "With activate.sh, run \"bundle lock\" first")
                .err())
        .doesNotContain("Warning");
    Zips.extract(out(), work.resolve("x"));
    bundle("lock", "-check", "-bundle=x", "infra").fails("lacks the hash that init needs");
    under("terraform -chdir=infra/app init").succeeds();
  }
}
