package dev.tfbundle.pack.origins;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MirrorsTest extends Workspace {
  private static final String ONE = "mirror/registry.terraform.io/acme/one/";

  /** The input is a mirror that real Terraform wrote, on disk and on the server. */
  @BeforeEach
  void mirror() throws IOException {
    registry.release("acme/one", "1.0.0").with(Zips.file("docs/", "")).publish();
    write("app/main.tf", requiring("one", "1.0.0"));
    client(Tool.TERRAFORM, "app", "providers", "mirror", "../mirror").succeeds();
    server.putAll("/mirror/", work.resolve("mirror"));
    registry.publish("acme/one", "1.1.0");
    registry.publish("acme/two", "1.0.0");
    configOfOne("~> 1.0");
    server.forgetRequests();
  }

  private String flag(String kind) {
    return kind.equals("fs") ? "-fs-mirror=mirror" : "-net-mirror=" + server.url("/mirror");
  }

  @ParameterizedTest
  @CsvSource({"fs,packed", "net,packed", "net,unpacked"})
  void aMirrorsPackagesAreChecksumOnlyAndInstall(String kind, String layout) throws IOException {
    build(flag(kind), "-require-signed").fails("no signature covers it");
    build(flag(kind), "-platform=plan9_386").fails("It has: " + HERE + ".");
    Outcome outcome = build(flag(kind), "-json", "-layout=" + layout);
    assertThat(outcome.packages()).containsExactly("one 1.0.0");
    assertThat(outcome.err()).contains("acme/one 1.0.0 is checksum-only");
    assertThat(server.requests("/(v1|files)/.*")).isEmpty();
    Zips.extract(out(), work.resolve("x"));
    Files.copy(work.resolve("x/" + LockFile.NAME), work.resolve("app/" + LockFile.NAME));
    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly", "-plugin-dir=../x/plugins")
        .succeeds();
  }

  @ParameterizedTest
  @ValueSource(strings = {"fs", "net"})
  void aMirrorsListedHashIsChecked(String kind) throws IOException {
    write(
        ONE + "terraform-provider-one_1.0.0_" + HERE + ".zip",
        Zips.of(Zips.file("terraform-provider-one", "other")));
    server.putAll("/mirror/", work.resolve("mirror"));
    build(flag(kind)).fails("The checksum does not match: its source gives h1:");
  }

  @Test
  void aNetworkMirrorGetsItsOwnTokenAndIsCached() throws IOException {
    cliConfig("credentials \"" + server.host() + "\" { token = \"mirror-token\" }");
    build(flag("net")).succeeds();
    build(flag("net"), "-output=warm.zip").succeeds();
    build(flag("net"), "-output=offline.zip", "-offline").succeeds();
    assertThat(server.requests(".*json"))
        .hasSize(4)
        .allMatch(seen -> seen.authorization().equals("Bearer mirror-token"));
    assertThat(server.requests(".*zip"))
        .singleElement()
        .matches(seen -> seen.authorization().isEmpty());
    assertThat(out())
        .hasSameBinaryContentAs(work.resolve("warm.zip"))
        .hasSameBinaryContentAs(work.resolve("offline.zip"));
  }

  @Test
  void providerInstallationRoutesEachProviderAsTerraformDoes() throws IOException {
    config(
        "providers {\n"
            + " one = { source = \"acme/one\", versions = [\"~> 1.0\", \"1.0.0\"] }\n"
            + " two = { source = \"acme/two\", versions = [\"1\"] }\n"
            + "}");
    cliConfig(
        "provider_installation {\n"
            + " filesystem_mirror {\n"
            + " path = \"mirror\"\n"
            + " include = [\"acme/*\"]\n"
            + " }\n"
            + " direct { exclude = [\"registry.terraform.io/acme/one\"] }\n"
            + "}");
    assertThat(origins())
        .containsExactly("1.0.0 filesystem mirror", "1.0.0 registry registry.terraform.io");
    cliConfig(
        "provider_installation {\n"
            + " dev_overrides { \"acme/one\" = \"/x\" }\n"
            + " network_mirror { url = \""
            + server.url("/mirror/")
            + "\" }\n direct {}\n}");
    assertThat(origins())
        .containsExactly(
            "1.0.0 network mirror " + server.url("/mirror/"),
            "1.1.0 registry registry.terraform.io",
            "1.0.0 registry registry.terraform.io");
    cliConfig(
        "provider_installation { direct { include = [\"*/*/*\"], exclude = [\"acme/two\"] } }");
    plan().fails("acme/two", "No method in your CLI config");
    cliConfig("provider_installation { direct { include = [\"*/acme/two\"] } }");
    plan().fails("is not a provider pattern");
  }

  private List<String> origins() {
    return plan()
        .succeeds()
        .json()
        .get("packages")
        .list(each -> each.get("version").string() + " " + each.get("origin").string());
  }

  @Test
  void aMirrorThatListsNoHashesStillServesAnOfflineBuild() throws IOException {
    String index = "/" + ONE + "1.0.0.json";
    server.put(index, server.text(index).replaceAll("\"h1:[^\"]+\"", ""));
    build(flag("net")).succeeds();
    build(flag("net"), "-offline", "-output=offline.zip").succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("offline.zip"));
  }
}
