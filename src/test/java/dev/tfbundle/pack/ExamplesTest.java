package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class ExamplesTest extends Workspace {
  private static final Path EXAMPLES = Path.of("bundle-examples").toAbsolutePath();

  @Test
  void everyExampleBuilds() throws IOException {
    publishWhatTheRegistriesHave();
    Map<String, String> expected =
        Map.of(
            "cloud.hcl",
                "terraform 1.11.4, aws 5.100.0, aws 6.0.0, azurerm 4.0.0, google 6.1.0, google"
                    + " 6.2.0, google 6.3.0, random 3.6.0",
            "in-house", "ourcloud 1.0.0",
            "opentofu.hcl", "tofu 1.9.0, cloudflare 4.52.0, aws 5.100.0",
            "platforms.hcl", "terraform 1.11.4, aws 6.0.0, template 2.2.0",
            "terraform-bundle.hcl",
                "terraform 0.12.31, aws 2.70.0, null 2.1.2, template 2.1.2, template 2.2.0");
    Map<String, String> built = new TreeMap<>();
    for (Path example : Disk.children(EXAMPLES)) {
      List<String> packages =
          bundle(
                  connected(
                      "package",
                      "-json",
                      "-output=out.zip",
                      target(example),
                      configOf(example).toString()))
              .packages();
      built.put(Disk.name(example), String.join(", ", new LinkedHashSet<>(packages)));
    }
    assertThat(built).isEqualTo(expected);
  }

  private static String target(Path example) {
    return example.endsWith("platforms.hcl") ? "-no-color" : "-platform=linux_amd64";
  }

  /** Nobody else can sign with HashiCorp's key, so the sample publisher's takes its place. */
  private Path configOf(Path example) throws IOException {
    if (Files.isDirectory(example)) {
      return example.resolve("bundle.hcl");
    }
    return write(
        Disk.name(example),
        Files.readString(example)
            .replace(
                "C874011F0AB405110D02105534365D9472D7468F",
                SampleRegistry.publisher().fingerprint()));
  }

  private void publishWhatTheRegistriesHave() {
    registry.publishCore(Tool.TERRAFORM, "0.12.31");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publishCore(Tool.OPENTOFU, "1.9.0");
    registry.publish("hashicorp/aws", "5.100.0", "6.0.0");
    registry.publish("hashicorp/azurerm", "4.0.0");
    registry.publish("hashicorp/google", "6.0.0", "6.1.0", "6.2.0", "6.3.0");
    registry.publish("hashicorp/random", "3.6.0");
    registry.publish("cloudflare/cloudflare", "4.52.0");
    publishOld("aws", "2.70.0", "4", "5");
    publishOld("null", "2.1.2", "4", "5");
    publishOld("template", "1.0.0", "4");
    publishOld("template", "2.0.0", "4");
    publishOld("template", "2.1.0", "4", "5");
    publishOld("template", "2.1.2", "4", "5");
    publishOld("template", "2.2.0", "5.0");
  }

  private void publishOld(String type, String version, String... protocols) {
    registry
        .release("hashicorp/" + type, version)
        .protocols(protocols)
        .platforms("linux_amd64", "linux_arm64", "darwin_amd64", "windows_amd64")
        .publish();
    server
        .files()
        .put(
            "/v1/providers/-/" + type + "/versions",
            server.files().get("/v1/providers/hashicorp/" + type + "/versions"));
  }

  @Test
  void theInHouseExamplePackagesWithNoNetwork() {
    server.close();
    assertThat(
            bundle("package", "-json", EXAMPLES.resolve("in-house/bundle.hcl").toString())
                .packages())
        .containsExactly("ourcloud 1.0.0");
  }
}
