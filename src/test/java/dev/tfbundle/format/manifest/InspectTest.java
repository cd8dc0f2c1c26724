package dev.tfbundle.format.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class InspectTest extends Workspace {
  @BeforeEach
  void buildOne() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/one", "1.0.0", "2.0.0", "3.0.0");
    configOfOne("1.0.0", "2.0.0");
    build("-core-version=1.11.4", "-platform=linux_amd64").succeeds();
  }

  @Test
  void theTableAndTheJsonShowTheManifest() throws IOException {
    assertThat(bundle("inspect", "out.zip").succeeds().out())
        .startsWith("For Terraform 1.11.4 on linux_amd64; unpacked layout\n")
        .containsPattern(
            "acme/one +2.0.0 +linux_amd64 +\\d+ B +self-signed +"
                + SampleRegistry.publisher().fingerprint().substring(24));
    assertThat(bundle("inspect", "-json", "out.zip").succeeds().out())
        .isEqualTo(Zips.text(out(), "bundle.json"));
  }

  @Test
  void theSbomFitsTheCycloneDxSchema() throws Exception {
    String sbom = bundle("inspect", "-sbom", "out.zip").succeeds().out();
    var validator = new org.cyclonedx.parsers.JsonParser();
    assertThat(validator.validate(sbom.getBytes(UTF_8), org.cyclonedx.Version.VERSION_16))
        .isEmpty();
    assertThat(
            validator.validate(
                sbom.replace("SHA-256", "SHA-257").getBytes(UTF_8),
                org.cyclonedx.Version.VERSION_16))
        .isNotEmpty();
    assertThat(Json.parse(sbom, "sbom").get("components").list()).hasSize(3);
  }

  @Test
  void diffShowsWhatWasAddedRemovedOrChanged() throws IOException {
    registry
        .release("acme/one", "2.0.0")
        .with(Zips.file("new", ""))
        .signedBy(TestKey.named("stranger"))
        .publish();
    configOfOne("2.0.0", "3.0.0");
    build("-core-version=1.11.4", "-platform=linux_amd64", "-output=new.zip").succeeds();
    assertThat(
            bundle("diff", "out.zip", "new.zip")
                .succeeds()
                .out()
                .replaceAll("\\p{XDigit}{40,}", "X"))
        .isEqualTo(
            """
            + registry.terraform.io/acme/one 3.0.0 (linux_amd64)
            - registry.terraform.io/acme/one 1.0.0 (linux_amd64)
            ~ registry.terraform.io/acme/one 2.0.0 (linux_amd64)
                hash: zh:X -> zh:X
                signer: X -> X
            1 added, 1 removed, 1 changed.
            """);
    assertThat(bundle("diff", "-json", "out.zip", "out.zip").succeeds().json().members().values())
        .hasSize(3)
        .allMatch(list -> list.list().isEmpty());
  }
}
