package dev.tfbundle.pack.origins;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** What registries and release sites answer, and who is blamed when it is damaged. */
class RegistryAnswersTest extends Workspace {
  private static final String SUMS = SampleRegistry.sumsPath("acme/one", "1.0.0");

  private static String damaged(String armor) {
    List<String> lines = new ArrayList<>(armor.lines().toList());
    lines.set(4, new StringBuilder(lines.get(4)).reverse().toString());
    return String.join("\n", lines) + "\n";
  }

  private void publishWith(PublisherKey... keys) throws IOException {
    registry.release("acme/one", "1.0.0").advertising(keys).publish();
    configOfOne("1.0.0");
  }

  @Test
  void fieldNamesMatchInAnyCase() throws IOException {
    registry.publish("acme/one", "1.0.0");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    for (String path :
        List.of(
            "/v1/providers/acme/one/versions",
            SampleRegistry.downloadPath("acme/one", "1.0.0", HERE),
            "/releases/terraform/index.json")) {
      String text = new String(server.files().get(path), UTF_8);
      server.put(
          path,
          Pattern.compile("\"[a-z_]+\":")
              .matcher(text)
              .replaceAll(key -> key.group().toUpperCase(Locale.ROOT)));
    }
    config(
        "terraform { version = \"~> 1.11\" }\n"
            + "providers { one = { source = \"acme/one\", versions = [\"~> 1.0\"] } }");
    assertThat(build("-json").packages())
        .containsExactlyInAnyOrder("terraform 1.11.4", "one 1.0.0");
  }

  @Test
  void theLastSpellingWinsButMapKeysAndOurOwnFilesAreExact() {
    Json json = Json.parse("{\"id\": \"a\", \"ID\": \"b\"}", "A reply");
    assertThat(json.inAnyCase().get("id").string()).isEqualTo("b");
    assertThat(json.inAnyCase().members().get("id").string()).isEqualTo("a");
    assertThat(json.inAnyCase().entry("Id").isPresent()).isFalse();
    assertThat(json.get("Id").isPresent()).isFalse();
  }

  @Test
  void aDamagedKeyIsNamed() throws IOException {
    String good = SampleRegistry.publisher().armor();
    publishWith(new PublisherKey(damaged(good), ""));
    assertThat(
            build()
                .fails("The signing key in ", "/download/", "not a readable OpenPGP public key")
                .err())
        .doesNotContain("SHA256SUMS");
    publishWith(
        new PublisherKey(SampleRegistry.coreKey().armor(), ""),
        new PublisherKey(damaged(good), ""));
    build().fails("key 2 of 2");
    publishWith(new PublisherKey(good, "damaged"));
    assertThat(build().fails("The signing key in ", "partner signature").err())
        .doesNotContain("SHA256SUMS");
  }

  @Test
  void aDamagedSignatureIsNamed() throws IOException {
    registry.publish("acme/one", "1.0.0");
    configOfOne("1.0.0");
    server.put(SUMS + ".sig", "damaged");
    build().fails("SHA256SUMS.sig: This is not a readable OpenPGP signature");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    config("terraform { version = \"1.11.4\" }");
    server.put("/releases/terraform/1.11.4/terraform_1.11.4_SHA256SUMS.sig", "damaged");
    build().fails("SHA256SUMS.sig: This is not a readable OpenPGP signature");
  }

  @Test
  void aDamagedOrWrongCoreKeyIsNamed() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    config("terraform { version = \"1.11.4\" }");
    write("../core.asc", damaged(SampleRegistry.coreKey().armor()));
    assertThat(build().fails("core.asc: This is not").err()).doesNotContain("SHA256SUMS");
    write("../core.asc", SampleRegistry.publisher().armor());
    assertThat(build().fails("The key given with -core-key").err()).doesNotContain("SHA256SUMS");
  }

  @Test
  void aLegacyAddressThatTheFirstReleaseCachedIsNotBelieved() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "0.12.31");
    registry.publish("acme/one", "1.0.0");
    registry.publish("another/one", "1.0.0");
    server.put(
        "/v1/providers/-/one/versions", "{\"id\": \"acme/one\", \"moved_to\": \"another/one\"}");
    String core = "terraform { version = \"0.12.31\" }\n";
    String qualified =
        core + "providers { one = { source = \"another/one\", versions = [\"1.0.0\"] } }";
    config(qualified);
    build().succeeds();
    String answer = "{\"answer\":\"registry.terraform.io/another/one\"}";
    Files.writeString(
        cache()
            .resolve(
                "records/"
                    + Sha256.of("legacy name registry.terraform.io/hashicorp/one")
                    + ".json"),
        Sha256.of(answer) + "\n" + answer);
    build("-offline").succeeds();

    config(core + "providers { one = [\"1.0.0\"] }");
    build("-offline").fails("Its full address is not in the cache", "without -offline");
    build().succeeds();
    build("-offline").succeeds();
    assertThat(Zips.text(out(), "terraform-provider-one_v1.0.0_x5")).contains("acme/one");
  }
}
