package dev.tfbundle.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ToolRecognitionTest extends ModuleWorkspace {
  @BeforeEach
  void publish() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.1.0");
    write("infra/app/main.tf", requiring("one", ">= 1.0.0"));
  }

  private void lock(String folder, Tool tool) throws IOException {
    write(
        folder + "/.terraform.lock.hcl",
        "provider \"" + tool.defaultHost() + "/acme/one\" {\n  version = \"1.0.0\"\n}\n");
  }

  private Outcome planned(Tool expected, String... arguments) {
    Outcome outcome =
        bundle(
                Stream.concat(Stream.of("plan", "-json"), Stream.of(arguments))
                    .toArray(String[]::new))
            .succeeds();
    assertThat(outcome.json().get("tool").string()).isEqualTo(expected.toString());
    return outcome;
  }

  @Test
  void aLockFileFromRealOpenTofuGivesABundleThatItInitsFromOffline() throws IOException {
    write("infra/app/main.tf", requiring("one", "1.0.0"));
    client(Tool.OPENTOFU, "infra/app", "init").succeeds();
    Disk.delete(work.resolve("infra/app/.terraform"));
    write("infra/app/main.tf", requiring("one", ">= 1.0.0"));
    assertThat(bundle("package", "-output=out.zip", "infra").succeeds().err())
        .contains("Bundling for OpenTofu, because");
    goOffline();
    assertThat(initFromBundle(Tool.OPENTOFU, "infra/app", "app").succeeds().out())
        .contains("acme/one v1.0.0");
  }

  @Test
  void tofuFilesCountButHiddenAndExcludedFoldersDoNot() throws IOException {
    write("infra/new/main.tofu", requiring("one", "1.0.0"));
    lock("infra/.cache/x", Tool.TERRAFORM);
    lock("infra/old", Tool.TERRAFORM);
    planned(Tool.OPENTOFU, "-exclude=old", "infra");
    planned(Tool.OPENTOFU, "-exclude=infra/old", "infra");
    assertThat(planned(Tool.TERRAFORM, "infra").err())
        .contains("for both tools", "infra/old", "point to OpenTofu: infra/new.");
  }

  @Test
  void aCoreFlagKeepsTerraformAndWarnsUnlessTheToolIsNamed() throws IOException {
    lock("infra/app", Tool.OPENTOFU);
    assertThat(planned(Tool.TERRAFORM, "-core-url=" + server.url("/releases"), "infra").err())
        .contains("-core-*", "point to OpenTofu: infra/app.");
    assertThat(planned(Tool.TERRAFORM, "-tool=terraform", "infra").err())
        .doesNotContain("Bundling for");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-pin", "-since"})
  void anEarlierBundleDecides(String flag) throws IOException {
    bundle("package", "-tool=opentofu", "-output=tofu.zip", "infra").succeeds();
    bundle("package", "-output=terraform.zip", "infra").succeeds();
    assertThat(planned(Tool.OPENTOFU, flag + "=tofu.zip", "infra").err())
        .contains(flag + " bundle is for OpenTofu");
    lock("infra/app", Tool.OPENTOFU);
    assertThat(planned(Tool.TERRAFORM, flag + "=terraform.zip", "infra").err())
        .contains(flag + " bundle is for Terraform", "infra/app");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"[\"infra/app\"]", "[\"infra/a*\"]", "[\"infra/**\"]\nexclude = [\"**/old\"]"})
  void onlyTheFoldersThatAConfigNamesCount(String entries) throws IOException {
    lock("infra/app", Tool.OPENTOFU);
    lock("infra/old", Tool.TERRAFORM);
    config("configurations = " + entries);
    assertThat(planned(Tool.OPENTOFU, "bundle.hcl").packages()).containsExactly("one 1.0.0");
  }
}
