package dev.tfbundle.site.install;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.storage.DirectoryBundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Nginx;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class InstallTest extends Workspace {
  private static final String ONE = "plugins/registry.terraform.io/acme/one/";

  /** old.zip has 1.0.0, and delta.zip adds 2.0.0 and a newer core. */
  @BeforeEach
  void buildBundleAndDelta() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry
        .release("acme/one", "1.0.0")
        .with(Zips.file("docs/", ""), Zips.file("docs/a.txt", "a\n"))
        .publish();
    registry.publish("acme/one", "2.0.0");
    configOfOne("1.0.0");
    build("-core-version=1.5.7", "-output=old.zip").succeeds();
    configOfOne("1.0.0", "2.0.0");
    build("-core-version=1.11.4", "-output=delta.zip", "-since=old.zip").succeeds();
  }

  @Test
  void aDeltaLeavesOutWhatTheOldBundleHoldsWithoutDownloadingIt() throws IOException {
    server.forgetRequests();
    assertThat(build("-since=old.zip", "-cache-dir=../cold", "-json").packages())
        .containsExactly("one 2.0.0");
    assertThat(server.requests(".*zip")).hasSize(1);
    assertThat(bundle("verify", "out.zip").succeeds().out())
        .contains("1 package that this delta leaves out");
    assertThat(build("-since=delta.zip", "-json").packages())
        .as("a delta counts as holding what it relies on")
        .isEmpty();
  }

  @Test
  void aDeltaWithoutItsBaseNamesWhatIsMissingAndChangesNothing() throws IOException {
    bundle("install", "delta.zip", "dir")
        .fails("This delta needs registry.terraform.io/acme/one 1.0.0 (" + HERE + ")");
    assertThat(work.resolve("dir")).doesNotExist();
    bundle("install", "old.zip", "dir").succeeds();
    Disk.delete(work.resolve("dir/" + ONE + "1.0.0"));
    Map<String, Sha256> before = snapshot(work.resolve("dir"));
    bundle("install", "delta.zip", "dir").fails("whose files are gone");
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(before);
  }

  @Test
  void earlierVersionsStayAndTheDirectoryIsItselfABundle() throws IOException {
    bundle("install", "old.zip", "dir").succeeds();
    bundle("install", "delta.zip", "dir").succeeds();
    Map<String, Sha256> merged = snapshot(work.resolve("dir"));
    assertThat(bundle("install", "old.zip", "dir").succeeds().out())
        .endsWith("dir holds 4 packages, 0 of them new.\n");
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(merged);
    assertThat(
            run(
                    work,
                    "sh",
                    "-c",
                    ". dir/activate.sh; terraform; dir/versions/terraform/1.5.7/*/terraform")
                .out())
        .contains("1.11.4 " + HERE + "\nsample terraform 1.5.7");
    bundle("verify", "dir").succeeds();
    assertThat(bundle("inspect", "-json", "dir").packages())
        .containsExactly("terraform 1.5.7", "terraform 1.11.4", "one 1.0.0", "one 2.0.0");
    assertThat(build("-since=dir", "-json").packages()).isEmpty();
    build("-platform=windows_amd64", "-core-version=1.11.4").succeeds();
    bundle("install", "out.zip", "dir").succeeds();
    assertThat(snapshot(work.resolve("dir")))
        .containsKeys("bin/" + HERE + "/terraform", "bin/windows_amd64/terraform.exe")
        .doesNotContainKey("terraform");
    bundle("verify", "dir").succeeds();
  }

  @Test
  void anExtractedBundleCanBeInstalledInto() throws IOException {
    Zips.extract(work.resolve("old.zip"), work.resolve("dir"));
    Zips.extract(work.resolve("delta.zip"), work.resolve("delta"));
    bundle("install", "delta", "dir").succeeds();
    bundle("verify", "dir").succeeds();
    bundle("install", "-layout=packed", "delta", "dir")
        .fails("cannot be packed from an extracted folder");
  }

  @Test
  void theLayoutConvertsEitherWay() throws IOException {
    bundle("install", "-layout=packed", "old.zip", "packed").succeeds();
    assertThat(work.resolve("packed/" + ONE + "terraform-provider-one_1.0.0_" + HERE + ".zip"))
        .hasBinaryContent(server.files().get(SampleRegistry.zipPath("acme/one", "1.0.0", HERE)));
    bundle("install", "-layout=unpacked", "packed", "back").succeeds();
    bundle("install", "old.zip", "direct").succeeds();
    assertThat(snapshot(work.resolve("back"))).isEqualTo(snapshot(work.resolve("direct")));
    bundle("install", "-layout=packed", "old.zip", "direct").succeeds();
    List.of("packed", "back", "direct")
        .forEach(directory -> bundle("verify", directory).succeeds());
  }

  @Test
  void anIndexFromAnotherToolIsMerged() throws IOException {
    write("dir/" + ONE + "index.json", "{\"versions\": {\"0.9.0\": {}}}");
    bundle("install", "-layout=packed", "old.zip", "dir").succeeds();
    bundle("install", "delta.zip", "dir").succeeds();
    assertThat(Json.parse(read("dir/" + ONE + "index.json"), "index").get("versions").members())
        .containsOnlyKeys("0.9.0", "1.0.0", "2.0.0");
  }

  @Test
  void differentContentIsRefusedAndDamageIsMended() throws IOException {
    bundle("install", "old.zip", "dir").succeeds();
    Map<String, Sha256> before = snapshot(work.resolve("dir"));
    registry.publish("acme/one", "1.0.0");
    build().succeeds();
    bundle("install", "out.zip", "dir")
        .fails("one 1.0.0 (" + HERE + ") is already installed with different content");
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(before);
    write("dir/" + ONE + "1.0.0/" + HERE + "/docs/a.txt", "damaged");
    write("dir/terraform", "damaged");
    bundle("install", "old.zip", "dir").succeeds();
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(before);
    write("mine/terraform", "my own");
    bundle("install", "old.zip", "mine").fails("no bundle put it there");
    assertThat(read("mine/terraform")).isEqualTo("my own");
  }

  @Test
  void aTruncatedOrHostileZipWritesNothing() throws IOException {
    Path old = work.resolve("old.zip");
    byte[] whole = Files.readAllBytes(old);
    List<byte[]> hostile =
        new ArrayList<>(
            Stream.of(0, 10, whole.length / 2, whole.length - 1)
                .map(length -> Arrays.copyOf(whole, length))
                .toList());
    for (Zips.Part part :
        List.of(
            Zips.file("../escaped", "x"),
            Zips.file(root + "/escaped", "x"),
            new Zips.Part("plugins/link", "..".getBytes(UTF_8), 0120777),
            Zips.file("terraform", "twice"))) {
      hostile.add(
          Zips.of(Stream.concat(Zips.read(old).values().stream(), Stream.of(part)).toList()));
    }
    for (String[] edit :
        new String[][] {
          {"\"directory\": \"\"", "\"directory\": \"..\""},
          {"\"LICENSE.txt\"", "\"../escaped\""},
          {"acme/one\"", "../..\""}
        }) {
      byte[] manifest = Zips.text(old, "bundle.json").replace(edit[0], edit[1]).getBytes(UTF_8);
      String sums =
          Zips.text(old, "SHA256SUMS")
              .replace(Sha256.of(Zips.text(old, "bundle.json")).hex(), Sha256.of(manifest).hex());
      hostile.add(
          Files.readAllBytes(
              Zips.edit(
                  old,
                  out(),
                  Map.of("bundle.json", manifest, "SHA256SUMS", sums.getBytes(UTF_8)))));
    }
    for (byte[] zip : hostile) {
      write("out.zip", zip);
      Map<String, Sha256> before = snapshot(root);
      bundle("install", "out.zip", "dir").fails("Error");
      assertThat(snapshot(root)).isEqualTo(before);
    }
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void realClientsInstallBothVersionsThroughNginx(Tool tool) throws IOException {
    List<String> versions = List.of("1.0.0", "2.0.0");
    for (String version : versions) {
      write(version + "/main.tf", requiring("one", version));
      client(tool, version, "providers", "lock").succeeds();
    }
    build("-tool=" + tool, "-output=all.zip").succeeds();
    configOfOne("1.0.0");
    build("-tool=" + tool, "-output=old.zip").succeeds();
    configOfOne("1.0.0", "2.0.0");
    build("-tool=" + tool, "-output=delta.zip", "-since=old.zip").succeeds();
    server.close();
    bundle("install", "-layout=packed", "old.zip", "dir").succeeds();
    bundle("install", "delta.zip", "dir").succeeds();
    // The server block's body is the one that the manual gives.
    String documented =
        Files.readString(Path.of("docs/reference/installing.md"))
            .replaceFirst("(?s).*\n( +root /srv/mirror.*?)\n}.*", "$1");
    try (Nginx nginx =
        new Nginx(
            Programs.require("nginx"),
            root.resolve("nginx"),
            "",
            documented.replace("/srv/mirror", work.resolve("dir").toString()))) {
      write(
          "../home/.terraformrc",
          "provider_installation {\n  network_mirror {\n    url = \""
              + nginx.url("/")
              + "\"\n  }\n}\n");
      for (String version : versions) {
        assertThat(
                client(tool, version, "init", "-no-color", "-lockfile=readonly").succeeds().out())
            .contains("Installed acme/one v" + version + " (verified checksum)");
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {".terraform.lock.hcl", "SHA256SUMS", "activate.sh"})
  void theUsersOwnFileIsNeverWrittenOver(String name) throws IOException {
    write("mine/" + name, "my own");
    bundle("install", "old.zip", "mine").fails(name + " is already there");
    assertThat(snapshot(work.resolve("mine")))
        .containsOnlyKeys(name, DirectoryBundleFiles.INSTALL_LOCK)
        .containsEntry(name, Sha256.of("my own"));
  }

  @Test
  void aRootModulesLockFileServesEveryInstalledPlatform() throws IOException {
    write("app/main.tf", requiring("one", "2.0.0"));
    config("configurations = [\"app\"]");
    build().succeeds();
    bundle("install", "out.zip", "dir").succeeds();
    build("-platform=windows_amd64").succeeds();
    bundle("install", "out.zip", "dir").succeeds();
    build("-platform=windows_amd64," + HERE).succeeds();
    assertThat(read("dir/configurations/app/" + LockFile.NAME))
        .isEqualTo(Zips.text(out(), "configurations/app/" + LockFile.NAME));
    // The same files from an unpacked directory come with no zh: hashes.
    build("-plugin-dir=dir/plugins").succeeds();
    bundle("install", "out.zip", "dir").succeeds();
    bundle("verify", "dir").succeeds();
  }

  @Test
  void aPackedInstallSaysWhatAMirrorWillNotServe() throws IOException {
    bundle("install", "old.zip", "dir").succeeds();
    assertThat(bundle("install", "-layout=packed", "delta.zip", "dir").succeeds().err())
        .contains("will not serve 1 earlier package");
    registry.publish("acme/one", "3.0.0-RC1");
    configOfOne("3.0.0-RC1");
    build("-layout=packed").fails("capital letters");
    build().succeeds();
    bundle("install", "out.zip", "dir").fails("capital letters");
  }
}
