package dev.tfbundle.format.licences;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SbomTest extends ModuleWorkspace {
  /** SPDX's own text, from the CycloneDX library. */
  private static String text(String id) throws IOException {
    try (InputStream in =
        org.cyclonedx.Version.class.getResourceAsStream("/licenses/" + id + ".txt")) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  private static String idOf(String text) {
    return LicenceRecogniser.spdxIdOf(text.getBytes(UTF_8));
  }

  @ParameterizedTest
  @ValueSource(strings = {"Apache-2.0", "BSD-2-Clause", "BUSL-1.1", "ISC", "MIT", "MPL-2.0"})
  void onlyAWholeUnchangedTextIsRecognised(String id) throws IOException {
    String text = text(id);
    assertThat(idOf("Copyright (c) 2024 Acme\r\n\r\n" + text.replace("\n", "\r\n"))).isEqualTo(id);
    assertThat(idOf(text + "\nNot for commercial use.")).isNull();
    assertThat(idOf(text.replace(" and ", " or "))).isNull();
    assertThat(idOf("See " + id)).isNull();
  }

  @Test
  void aBusinessSourceLicenceIsNotTakenForItsChangeLicence() throws IOException {
    String text = text("BUSL-1.1");
    assertThat(
            idOf(
                "Licensor: Acme\nChange License: MPL 2.0\n"
                    + text.substring(0, text.indexOf("TITLE.") + 6)))
        .isEqualTo("BUSL-1.1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-layout=packed", "-layout=unpacked"})
  void everyComponentHasItsPackageUrlAndLicence(String layout) throws Exception {
    registry.release("acme/one", "1.0.0").with(Zips.file("LICENSE.txt", text("MPL-2.0"))).publish();
    publishModuleZip("vpc", "1.2.0", Zips.file("main.tf", ""), Zips.file("COPYING", "Ours alone."));
    write("../repos/net.git/LICENSE", text("MIT"));
    String commit = commit("net", "v1", "sub/main.tf", "");
    write(
        "app/main.tf",
        requiring("one", "1.0.0")
            + calling("a", "github.com/acme/net//sub?ref=v1")
            + calling("b", "git::ssh://git@git.example.test/acme/net.git//sub?ref=v1")
            + calling("c", "acme/vpc/aws", "1.2.0"));
    packageDirectory("app", layout).succeeds();
    Sha256 hash = BundleFiles.readManifest(out()).packages().get(0).facts().sha256();
    assertThat(components("out.zip"))
        .containsExactly(
            "pkg:generic/registry.terraform.io/acme/one@1.0.0?checksum=sha256:"
                + hash
                + " [MPL-2.0]",
            "pkg:github/acme/net@" + commit + " [MIT]",
            "pkg:generic/net@"
                + commit
                + "?vcs_url=git%2Bssh:%2F%2Fgit%40git.example.test%2Facme%2Fnet.git%40"
                + commit
                + " [MIT]",
            "pkg:generic/registry.terraform.io/acme/vpc/aws@1.2.0 [See the file COPYING]");
    write("bundle.json", Zips.text(out(), "bundle.json"));
    assertThat(components("bundle.json")).hasSize(4).allMatch(line -> line.endsWith(" []"));
  }

  @Test
  void modulesThatNothingCallsAreShownToo() throws Exception {
    String commit = commit("net", "v1", "main.tf", "");
    write("app/main.tf", calling("a", "github.com/acme/net?ref=v1"));
    packageDirectory("app").succeeds();
    assertThat(bundle("inspect", "out.zip").succeeds().out()).doesNotContain("NO ROOT MODULE");
    String listedModules =
        Zips.text(out(), "bundle.json")
            .replace("\"configurations\"", "\"configurations\": [], \"unread\"");
    write("stocked.json", listedModules);
    assertThat(components("stocked.json")).containsExactly("pkg:github/acme/net@" + commit + " []");
    assertThat(bundle("inspect", "stocked.json").succeeds().out())
        .containsPattern("NO ROOT MODULE CALLS.*\n.*acme/net.git +" + commit + " +v1");
    assertThat(bundle("diff", "out.zip", "stocked.json").succeeds().out())
        .contains(
            "+ git::https://github.com/acme/net.git " + commit + " (no root module calls it)");
    packageDirectory("app", "-since=out.zip", "-output=delta.zip").succeeds();
    assertThat(bundle("inspect", "delta.zip").succeeds().out())
        .contains("; a delta", "MODULE LEFT OUT");
    assertThat(bundle("verify", "delta.zip").succeeds().out())
        .contains("1 module package that this delta leaves out");
  }

  private List<String> components(String bundle) throws Exception {
    Outcome sbom = bundle("inspect", "-sbom", bundle).succeeds();
    assertThat(
            new org.cyclonedx.parsers.JsonParser()
                .validate(sbom.out().getBytes(UTF_8), org.cyclonedx.Version.VERSION_16))
        .isEmpty();
    List<String> lines = new ArrayList<>();
    for (Json component : sbom.json().get("components").list()) {
      String purl = component.get("purl").string();
      assertThat(new com.github.packageurl.PackageURL(purl).getName()).isNotEmpty();
      lines.add(
          purl
              + " "
              + component
                  .get("licenses")
                  .list(
                      each ->
                          each.get("license")
                              .get(each.get("license").get("id").isPresent() ? "id" : "name")
                              .string()));
    }
    return lines;
  }
}
