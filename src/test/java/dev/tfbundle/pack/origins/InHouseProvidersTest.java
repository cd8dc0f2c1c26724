package dev.tfbundle.pack.origins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InHouseProvidersTest extends Workspace {
  private void configure(String core, String providers) throws IOException {
    registry.publishCore(Tool.TERRAFORM, core);
    config("terraform { version = \"" + core + "\" }\nproviders {\n" + providers + "\n}\n");
  }

  @ParameterizedTest
  @CsvSource({
    "my_thing, my_thing_v1.2.0, linux_amd64, my_thing_v1.2.0",
    "my_thing, my_thing, linux_amd64, my_thing_v0.0.0",
    "thing, thing, linux_amd64, thing_v0.0.0",
    "thing, thing.exe, windows_amd64, thing_v0.0.0.exe",
    "thing, thing, windows_amd64, thing_v0.0.0.exe",
    "thing, thing_v1.2.0, windows_amd64, thing_v1.2.0"
  })
  void anOldCoreTakesLooserNames(String name, String file, String platform, String bundled)
      throws IOException {
    configure("0.12.31", name + " = [\">= 0\"]");
    write("plugins/terraform-provider-" + file, "ours");
    write("plugins/terraform-provider-" + name + "_else", "another provider");
    String warnings = build("-platform=" + platform).succeeds().err();
    assertThat(warnings.contains("does not end in .exe"))
        .isEqualTo(platform.startsWith("windows") && !file.endsWith(".exe"));
    bundle("verify", "out.zip").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    bundle("verify", "site").succeeds();
    assertThat(read("site/terraform-provider-" + bundled)).isEqualTo("ours");
    build("-platform=" + platform, "-pin=site").succeeds();
  }

  @Test
  void anExeIsPreferredToANewerBuildForAnotherSystem() throws IOException {
    configure("0.11.14", "thing = [\">= 0\"]");
    write("plugins/terraform-provider-thing_v1.0.0.exe", "windows");
    write("plugins/terraform-provider-thing_v2.0.0", "linux");
    assertThat(plan("-platform=windows_amd64").packages())
        .containsExactly("terraform 0.11.14", "thing 1.0.0");
  }

  @Test
  void namesThatCoreCannotReadAreRefused() throws IOException {
    configure("0.13.7", "my_thing = [\">= 0\"]");
    assertRefused("a type has no underscore");
    configure("0.12.31", "my_vault = [\">= 0\"]");
    assertRefused("start of the version");
  }

  @Test
  void aNewerCoreIgnoresAFileWithNoVersion() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne(">= 0");
    write("plugins/terraform-provider-one", "ours");
    assertThat(plan().packages()).containsExactly("one 1.0.0");
  }

  @ParameterizedTest
  @CsvSource({
    "registry.terraform.io, plugins, true",
    "registry.opentofu.org, .plugins, true",
    "tf.example.com, plugins, false"
  })
  void aDefaultDirectoryThatHidesAPublicRegistryIsWarnedOf(
      String host, String directory, boolean warns) throws IOException {
    config("providers { one = { source = \"" + host + "/acme/one\", versions = [\">= 1\"] } }");
    write(
        directory + "/" + host + "/acme/one/1.0.0/" + HERE + "/terraform-provider-one",
        "left over");
    assertThat(
            build().succeeds().err().contains(host + "/acme/one is taken from " + directory + ","))
        .isEqualTo(warns);
    assertThat(build("-plugin-dir=" + directory).succeeds().err()).doesNotContain("is taken from");
  }
}
