package dev.tfbundle.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.SampleRegistry;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A lock file from one platform works on another, through an installed directory. */
class PublishersZipsIT extends ServedWorkspace {

  @ParameterizedTest
  @ValueSource(strings = {"unpacked", "packed"})
  void theDirectoryIsProvedAsFullyAsTheZipAndTakesAMacsLockFile(String layout) throws IOException {
    registry.publish("acme/one", "1.0.0");
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    write("app/main.tf", requiring("one", "1.0.0"));
    packageDirectory("app", "-core-version=1.5.7", "-layout=" + layout).succeeds();
    lockAsOnAMac("app");
    goOffline();

    bundle("install", "out.zip", "site").succeeds();

    assertThat(claims("site"))
        .isEqualTo(claims("out.zip"))
        .anyMatch(line -> line.contains("Byte for byte"));
    serve("site");
    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly").succeeds();
  }

  private List<String> claims(String bundle) {
    return bundle("verify", bundle)
        .succeeds()
        .out()
        .lines()
        .filter(line -> line.contains("signed"))
        .filter(line -> !line.contains("Who built"))
        .toList();
  }

  @Test
  void theSitesOwnSignatureCoversEveryPlatform() throws IOException {
    for (String platform : List.of(HERE, "darwin_arm64")) {
      write(
          ".plugins/registry.terraform.io/acme/own/1.0.0/" + platform + "/terraform-provider-own",
          SampleRegistry.script(platform));
    }
    write("app/main.tf", requiring("own", "1.0.0"));
    packageDirectory("app", "-platform=" + HERE, "-platform=darwin_arm64").succeeds();
    String url = serve("out.zip");
    lockAsOnAMac("app");

    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly").succeeds();

    Json download =
        Json.parse(
            text(url + "/providers/registry.terraform.io/acme/own/1.0.0/download/darwin/arm64"),
            "download");
    Json here = download.get("packages").get(HERE);
    byte[] zip =
        get(url
                + "/mirror/registry.terraform.io/acme/own/terraform-provider-own_1.0.0_"
                + HERE
                + ".zip")
            .getInputStream()
            .readAllBytes();
    assertThat(here.get("hashes").list(Json::string))
        .contains(Sha256.of(zip).zh())
        .anyMatch(hash -> hash.startsWith("h1:"));
    assertThat(here.get("package_size").number()).isEqualTo(zip.length);
  }
}
