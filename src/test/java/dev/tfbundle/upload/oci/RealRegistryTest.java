package dev.tfbundle.upload.oci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class RealRegistryTest extends PushWorkspace {
  private final List<DockerRegistry> started = new ArrayList<>();

  @AfterEach
  void stopRegistries() {
    started.forEach(DockerRegistry::close);
  }

  private String startRegistry(boolean readOnly) throws IOException {
    DockerRegistry real = new DockerRegistry(root.resolve("oci"), readOnly);
    started.add(real);
    await(real::isListening);
    logIn(real.host(), DockerRegistry.PASSWORD);
    return real.host();
  }

  private Map<String, Sha256> stored() throws IOException {
    return snapshot(Files.createDirectories(root.resolve("oci/data")));
  }

  private List<String> hashes() {
    Json inspected = bundle("inspect", "-json", "out.zip").succeeds().json();
    Json manifest = inspected.get("manifest").isPresent() ? inspected.get("manifest") : inspected;
    List<String> hashes = new ArrayList<>();
    for (Json version : manifest.get("packages").list()) {
      Matcher found =
          Pattern.compile("\"hashes\":\\{[^}]+}")
              .matcher(new String(JsonWriter.compact(version), UTF_8));
      found.results().forEach(each -> hashes.add(each.group()));
    }
    return hashes;
  }

  @Test
  void platformsPushedApartAreBuiltAgainWithTheSameHashes() throws IOException {
    String host = startRegistry(false);
    registry.release("acme/one", "1.0.0").platforms("linux_amd64", "darwin_arm64").publish();
    buildOne("linux_amd64");
    assertThat(listed(push(host, "-dry-run"), "sent")).hasSize(1);
    assertThat(stored()).isEmpty();
    push(host).succeeds();
    buildOne("darwin_arm64");
    push(host).succeeds();

    buildOne("linux_amd64", "darwin_arm64");
    List<String> original = hashes();
    Map<String, Sha256> before = stored();
    Outcome again = push(host);
    assertThat(listed(again, "sent")).isEmpty();
    assertThat(listed(again, "present")).hasSize(2);
    assertThat(stored()).isEqualTo(before);

    cliConfig(again.json().get("config").string());
    server.close();
    Disk.delete(cache());
    buildOne("linux_amd64", "darwin_arm64");
    assertThat(hashes()).hasSize(2).isEqualTo(original);
  }

  @Test
  void aPushedModuleBuildsFromItsNewSource() throws IOException {
    String host = startRegistry(false);
    publishModuleZip("net", "1.2.0", Zips.file("main.tf", "# the network\n"));
    write("app/main.tf", calling("net", "acme/net/aws", "1.2.0"));
    packageDirectory("app").succeeds();
    String source = "oci://" + host + "/tf/modules/registry.terraform.io/acme/net/aws?tag=1.2.0";
    assertThat(push(host).succeeds().json().get("config").string())
        .contains("source = \"" + source + "\"");
    assertThat(listed(push(host), "sent")).isEmpty();

    Files.delete(out());
    Disk.delete(cache());
    server.close();
    write("app/main.tf", calling("net", source));
    packageDirectory("app").succeeds();
    assertThat(Zips.read(out()).values())
        .anyMatch(part -> new String(part.content(), UTF_8).equals("# the network\n"));
  }

  @Test
  void otherContentUnderAVersionIsRefusedBeforeAnyWrite() throws IOException {
    String host = startRegistry(false);
    registry
        .release("acme/one", "1.0.0")
        .with(Zips.program("large", Zips.noise(BlobUpload.CHUNK + 1000, 1)))
        .platforms("linux_amd64")
        .publish();
    buildOne("linux_amd64");
    push(host).succeeds();
    Map<String, Sha256> before = stored();
    assertThat(before)
        .containsValue(
            Sha256.of(
                server.files().get(SampleRegistry.zipPath("acme/one", "1.0.0", "linux_amd64"))));

    registry.publish("acme/one", "1.0.0");
    registry.publish("acme/two", "1.0.0");
    Disk.delete(cache());
    config(
"""
providers {
  one = { source = "acme/one", versions = ["1.0.0"] }
  two = { source = "acme/two", versions = ["1.0.0"] }
}
""");
    rebuild("linux_amd64", "linux_arm64");
    push(host).fails(ONE + ":1.0.0 already holds other content", "linux_amd64");
    assertThat(stored()).isEqualTo(before);
  }

  @Test
  void refusalsGiveTheNextStepAndNoPassword() throws IOException {
    String host = startRegistry(true);
    registry.publish("acme/one", "1.0.0");
    buildOne("linux_amd64");
    push(host).fails("405", "read-only");
    logIn(host, "the-wrong-password");
    assertThat(push(host).fails("401").err())
        .doesNotContain("the-wrong-password", encoded("the-wrong-password"));
    assertThat(stored()).isEmpty();
  }
}
