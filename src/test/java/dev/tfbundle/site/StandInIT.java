package dev.tfbundle.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * With every origin stopped, unedited code initialises as it did online, in each of the three ways.
 */
class StandInIT extends ServedWorkspace {
  private static final String IN_HOUSE = "tf.example.test/ops/own";

  private Tool tool;
  private String lockedOnline;

  private void buildAndCutOff(Tool chosen) throws IOException {
    tool = chosen;
    registry.release("acme/one", "1.0.0").with(Zips.file("docs/", "")).publish();
    registry.publishCore(tool, Programs.version(tool));
    String commit = commit("label", "v1", "main.tf", "# label");
    commit("label", "v2", "main.tf", "# later");
    commit("net", "v1", "sub/main.tf", "# net");
    server
        .files()
        .put(
            "/vpc.zip",
            Zips.of(
                Zips.file(
                    "top/main.tf",
                    calling("label", "git::https://github.com/acme/label.git?ref=" + commit))));
    publishModule("vpc", "1.0.0", server.url("/vpc.zip//top"));
    write(
        "app/main.tf",
        requiring("one", "~> 1.0")
            + calling("vpc", "acme/vpc/aws", "~> 1.0")
            + calling("net", "git@git.example.test:acme/net.git//sub?ref=v1"));
    client(tool, "app", "init").succeeds();
    lockedOnline = read("app/" + LockFile.NAME);
    reset();
    write("app/own.tf", calling("own", "./own"));
    write(
        "app/own/main.tf",
        "terraform {\n  required_providers {\n    own = { source = \""
            + IN_HOUSE
            + "\" }\n  }\n}\n");
    write(
        ".plugins/" + IN_HOUSE + "/1.0.0/" + HERE + "/terraform-provider-own",
        SampleRegistry.script("own"));
    packageDirectory("app", "-tool=" + tool, "-core-version=" + Programs.version(tool)).succeeds();
    goOffline();
    Files.delete(root.resolve("home/.terraformrc"));
    Files.delete(root.resolve("home/.gitconfig"));
    variables.put("GIT_SSH_COMMAND", "false");
  }

  private void reset() throws IOException {
    Disk.delete(work.resolve("app/.terraform"));
    Files.deleteIfExists(work.resolve("app/" + LockFile.NAME));
  }

  /** {@code prefix} comes before the tool on each command line. */
  private void assertWorksAsOnline(List<String> prefix) throws IOException {
    for (String command : List.of("init", "init -upgrade", "providers lock")) {
      List<String> line = new ArrayList<>(prefix);
      line.add(Programs.require(tool));
      line.addAll(List.of((command + " -no-color").split(" ")));
      assertThat(run(work.resolve("app"), line.toArray(String[]::new)).succeeds().out())
          .doesNotContain("unauthenticated");
      assertThat(read("app/" + LockFile.NAME)).startsWith(lockedOnline).contains(IN_HOUSE);
    }
    assertThat(read("app/.terraform/modules/vpc.label/main.tf")).isEqualTo("# label");
    assertThat(read("app/.terraform/modules/net/sub/main.tf")).isEqualTo("# net");
  }

  @ParameterizedTest
  @EnumSource(Tool.class)
  void throughRunServeAndNginx(Tool chosen) throws IOException {
    Programs.require("nginx");
    buildAndCutOff(chosen);
    assertWorksAsOnline(launching("run", "-bundle=../out.zip", "--"));

    reset();
    serve("out.zip");
    assertWorksAsOnline(List.of());

    reset();
    String url = "http://127.0.0.1:" + freePort() + "/under/here";
    assertThat(bundle("export", "-url=" + url, "-output=my site", "out.zip").succeeds().err())
        .contains("depth=", IN_HOUSE);
    startNginx("my site", url);
    assertWorksAsOnline(List.of());
    assertThat(get(url + "/nginx.conf").getResponseCode()).isEqualTo(404);
    assertThat(get(url + "/").getContentType()).startsWith("text/html");

    // The release trees are the publishers' own, so this very program can build from them.
    String releases =
        url
            + (tool == Tool.TERRAFORM
                ? "/releases"
                : "/releases/opentofu/opentofu/releases/download");
    config("");
    assertThat(
            bundle(
                    "package",
                    "-json",
                    "-tool=" + tool,
                    "-core-version=>= 1",
                    "-core-url=" + releases,
                    "-core-key=../core.asc",
                    "-cache-dir=fresh",
                    "bundle.hcl")
                .packages())
        .containsExactly(tool + " " + Programs.version(tool));
  }

  @Test
  void anUnpackedDirectoryKeepsItsSignaturesAndATamperedFileIsNeverServed() throws IOException {
    buildAndCutOff(Tool.TERRAFORM);
    bundle("install", "out.zip", "site").succeeds();
    String url = serve("site");
    client(tool, "app", "init").succeeds();
    assertThat(read("app/" + LockFile.NAME)).startsWith(lockedOnline);
    assertThat(read("../processes.log")).doesNotContain("lacks the publishers' zips");

    // This one has been checked and served already.
    ModulePackage vpc =
        BundleFiles.readManifest(out()).modules().stored().stream()
            .filter(module -> module.version() != null)
            .findFirst()
            .orElseThrow();
    Path zip = work.resolve("site").resolve(vpc.zip().path());
    FileTime before = Files.getLastModifiedTime(zip);
    byte[] changed = Files.readAllBytes(zip);
    changed[40] ^= 1;
    Files.setLastModifiedTime(Files.write(zip, changed), before);
    assertThat(
            get(url + "/modules/registry.terraform.io/acme/vpc/aws/1.0.0/module.zip")
                .getResponseCode())
        .isEqualTo(500);

    write(
        "site/"
            + BundleFiles.readManifest(work.resolve("site")).packages().stream()
                .filter(record -> record.id().toString().contains("acme/one"))
                .findFirst()
                .orElseThrow()
                .proofs()
                .get(SignatureFileKind.ZIP),
        "changed");
    String path =
        "/mirror/registry.terraform.io/acme/one/terraform-provider-one_1.0.0_" + HERE + ".zip";
    assertThat(get(serve("site") + path).getResponseCode()).isEqualTo(500);
    bundle("export", "-url=" + url, "-output=static", "site").fails("was changed");
    assertThat(work.resolve("static")).doesNotExist();
  }
}
