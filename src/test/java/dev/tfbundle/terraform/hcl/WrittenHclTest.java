package dev.tfbundle.terraform.hcl;

import static org.assertj.core.api.Assertions.assertThat;

import com.bertramlabs.plugins.hcl4j.HCLParser;
import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Zips;
import dev.tfbundle.upload.oci.MockRegistry;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * HCL4j shares no code with our own parser, so it is a second opinion on every HCL file that we
 * write.
 */
class WrittenHclTest extends ModuleWorkspace {
  @BeforeEach
  void buildBundle() throws IOException {
    registry.publish("acme/one", "1.0.0");
    write("app/main.tf", requiring("one", "~> 1.0"));
    packageDirectory("app").succeeds();
  }

  private static Object at(String text, String... keys) throws Exception {
    Object value = new HCLParser().parse(text);
    for (String key : keys) {
      value =
          ((Map<?, ?>) (value instanceof List<?> blocks ? blocks.get(blocks.size() - 1) : value))
              .get(key);
    }
    return value;
  }

  @Test
  void lockFiles() throws Exception {
    bundle("lock", "-bundle=out.zip", "app").succeeds();
    List<String> hashes =
        List.copyOf(BundleFiles.readManifest(out()).packages().get(0).facts().lockHashes());

    for (String lock :
        List.of(
            read("app/" + LockFile.NAME),
            Zips.text(out(), LockFile.NAME),
            Zips.text(out(), "configurations/app/" + LockFile.NAME))) {
      assertThat(at(lock, "provider", "registry.terraform.io/acme/one", "version"))
          .isEqualTo("1.0.0");
      assertThat(at(lock, "provider", "registry.terraform.io/acme/one", "hashes"))
          .isEqualTo(hashes);
    }
  }

  @Test
  void theConfigForWhatIsMissing() throws Exception {
    write("more/main.tf", requiring("two", "~> 2.0") + calling("net", "acme/net/aws", "1.0.0"));
    bundle("lock", "-bundle=out.zip", "-write-missing=missing.hcl", "more").fails("acme/two");

    assertThat(at(read("missing.hcl"), "providers", "two", "versions"))
        .isEqualTo(List.of("~> 2.0"));
    assertThat(at(read("missing.hcl"), "modules", "net", "versions")).isEqualTo(List.of("1.0.0"));
  }

  @Test
  void cliConfigs() throws Exception {
    bundle("export", "-url=https://site.example.test", "-output=static", "out.zip").succeeds();
    bundle("run", "-bundle=out.zip", "--", "sh", "-c", "cp \"$TF_CLI_CONFIG_FILE\" run.tfrc")
        .succeeds();
    write("../home/.docker/config.json", new MockRegistry(server).dockerConfig());
    String pushed =
        bundle("push", "-json", "out.zip", "oci://" + server.host() + "/tf")
            .succeeds()
            .json()
            .get("config")
            .string();

    assertThat(
            at(
                read("static/client/cli.tfrc"),
                "host",
                "registry.terraform.io",
                "services",
                "modules.v1"))
        .isEqualTo("https://site.example.test/modules/registry.terraform.io/");
    assertThat(at(read("run.tfrc"), "provider_installation", "direct", "include"))
        .isEqualTo(List.of("registry.terraform.io/acme/one"));
    assertThat(at(pushed, "provider_installation", "oci_mirror", "include"))
        .isEqualTo(List.of("registry.terraform.io/*/*"));
  }
}
