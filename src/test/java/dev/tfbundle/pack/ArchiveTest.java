package dev.tfbundle.pack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.support.zip.ZipStreamScanner;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TimeZone;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest extends Workspace {
  private static final String ONE = "plugins/registry.terraform.io/acme/one/";

  @BeforeEach
  void publish() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.11.4");
    registry.publish("acme/one", "1.0.0", "2.0.0");
    config(
        "terraform { version = \"1.11.4\" }\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1.0.0\", \"~> 2.0\"] } }");
    variables.put("SOURCE_DATE_EPOCH", "1700000000");
  }

  @Test
  void theDefaultNameTellsToolVersionHourAndPlatform() throws IOException {
    registry.publishCore(Tool.OPENTOFU, "1.11.4");
    String printed = build("-output=.", "--os", "darwin", "-arch=arm64").succeeds().out();
    Path zip = work.resolve("terraform_1.11.4-bundle2023111422_darwin_arm64.zip");
    assertThat(printed)
        .endsWith(
            "Version name: 1.11.4-bundle2023111422\nSHA-256: "
                + ContentDigest.of(zip).sha256()
                + "\n");
    build("-output=.", "-tool=tofu", "-platform=linux_amd64", "-platform=windows_amd64").succeeds();
    configOfOne("1.0.0");
    build("-output=.", "-platform=linux_arm64").succeeds();
    assertThat(Disk.children(work))
        .map(Disk::name)
        .contains(
            "tofu_1.11.4-bundle2023111422_multi.zip", "providers-bundle2023111422_linux_arm64.zip")
        .hasSize(4);
    build("-output=missing/").fails("does not exist");
  }

  @Test
  void aBareBundleIsWhatTheOldToolWrote() throws IOException {
    build("-bare", "-platform=linux_amd64").succeeds();
    assertThat(Zips.read(out()))
        .containsOnlyKeys(
            "LICENSE.txt",
            "terraform",
            ONE + "1.0.0/linux_amd64/LICENSE",
            ONE + "1.0.0/linux_amd64/terraform-provider-one_v1.0.0_x5",
            ONE + "2.0.0/linux_amd64/LICENSE",
            ONE + "2.0.0/linux_amd64/terraform-provider-one_v2.0.0_x5");
  }

  @Test
  void severalPlatformsGetACoreEachAndAProviderMayBeLimited() throws IOException {
    config(
        "terraform { version = \"1.11.4\" }\n"
            + "platforms = [\"linux_amd64\", \"windows_amd64\"]\n"
            + "layout = \"packed\"\n"
            + "providers { one = { source = \"acme/one\", versions = [\"1.0.0\"], platforms ="
            + " [\"linux_amd64\"] } }");
    build().succeeds();
    Map<String, Zips.Part> parts = Zips.read(out());
    assertThat(parts).containsKeys("bin/linux_amd64/terraform", "bin/windows_amd64/terraform.exe");
    assertThat(parts.keySet())
        .filteredOn(name -> name.startsWith("plugins/"))
        .containsExactly(
            ONE + "1.0.0.json",
            ONE + "index.json",
            ONE + "terraform-provider-one_1.0.0_linux_amd64.zip");
    assertThat(parts.get(ONE + "terraform-provider-one_1.0.0_linux_amd64.zip").content())
        .isEqualTo(server.files().get(SampleRegistry.zipPath("acme/one", "1.0.0", "linux_amd64")));
  }

  @Test
  void standardToolsAcceptTheZipAndItsChecksums() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .zip(
            Zips.of(
                new Zips.Part("terraform-provider-one_v1.0.0", new byte[9], 0),
                Zips.file("./docs/é ü.txt", "x")))
        .publish();
    build().succeeds();
    variables.put("LC_ALL", "C.UTF-8");
    run(work, Programs.require("unzip"), "-q", "out.zip", "-d", "x").succeeds();
    assertThat(
            run(work.resolve("x"), Programs.require("sha256sum"), "-c", "SHA256SUMS")
                .succeeds()
                .out()
                .lines())
        .hasSize(Zips.read(out()).size() - 1);
    assertThat(work.resolve("x/" + ONE + "1.0.0/" + HERE + "/terraform-provider-one_v1.0.0"))
        .isExecutable();
  }

  @Test
  void deflatedBytesAreCopiedRaw() throws IOException {
    String text = IntStream.range(0, 20_000).mapToObj(Integer::toString).collect(joining(" "));
    byte[] published = Zips.of(Zips.file("terraform-provider-one", text));
    registry.release("acme/one", "1.0.0").zip(published).publish();
    build().succeeds();
    ZipEntryInfo member = ZipDirectoryReader.read(RandomAccessBytes.of(published), 1).get(0);
    assertThat(
            Files.readString(out(), ISO_8859_1)
                .contains(
                    new String(member.data(RandomAccessBytes.of(published)).toArray(), ISO_8859_1)))
        .isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"packed", "unpacked"})
  void twoBuildsGiveIdenticalBytesWhateverTheCacheClockOrZone(String layout) throws IOException {
    build("-layout=" + layout).succeeds();
    variables.remove("SOURCE_DATE_EPOCH");
    TimeZone zone = TimeZone.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone("Pacific/Kiritimati"));
    try {
      build("-layout=" + layout, "-output=cold.zip", "-cache-dir=../other", "-parallelism=1")
          .succeeds();
      build("-layout=" + layout, "-output=warm.zip").succeeds();
    } finally {
      TimeZone.setDefault(zone);
    }
    assertThat(out())
        .hasSameBinaryContentAs(work.resolve("cold.zip"))
        .hasSameBinaryContentAs(work.resolve("warm.zip"));
    assertThat(Files.readString(out(), ISO_8859_1)).doesNotContain(root.toString());
  }

  @Test
  @Tag("slow")
  void moreFilesThanAPlainZipCanCountNeedZip64() throws IOException {
    registry
        .release("acme/one", "1.0.0")
        .platforms(HERE)
        .with(
            IntStream.range(0, 66_000)
                .mapToObj(i -> Zips.file("f" + i, ""))
                .toArray(Zips.Part[]::new))
        .publish();
    build().succeeds();
    assertThat(run(work, Programs.require("unzip"), "-tq", "out.zip").succeeds().out())
        .contains("No errors");
    bundle("verify", "out.zip").succeeds();
  }

  @Test
  void hashesMatchTheKnownVectors() throws IOException {
    byte[] zip =
        Zips.of(
            Zips.file("terraform-provider-x_v1.0.0", "bin\n"),
            Zips.file("docs/", ""),
            Zips.file("docs/a.txt", "a\n"));
    ZipScanResult scan =
        ZipStreamScanner.scan(new ByteArrayInputStream(zip), OutputStream.nullOutputStream());
    assertThat(scan.contents()).as("hashed while streaming").hasSize(3);
    for (ZipScanResult known : List.of(scan, new ZipScanResult(scan.whole(), Map.of()))) {
      assertThat(PackageZip.read(RandomAccessBytes.of(zip), known).hashes())
          .containsExactly(
              Sha256.of(zip).zh(),
              "h1:ekzyguqC88LR3kmnE1iUmrN7J4r9oU5yzVO5Ju+9Bb8=",
              "h1:hnJcOKnqkfRR7J6Yrl6zsAX20oLfryDbOSuFF0f3S/s=");
    }
  }

  @Test
  void theOutputNeverReplacesWhatTheBuildReads() throws IOException {
    build().succeeds();
    build("-output=.").succeeds();
    write("key.asc", "a private key");
    List<String> code = List.of("main.tf", "a.tofu.json", "a.tfvars", "a.tfstate", "lock.hcl");
    for (String name : code) {
      write(name, "# precious");
    }
    Map<String, Sha256> before = snapshot(work);
    String defaultName =
        before.keySet().stream()
            .filter(name -> name.startsWith("terraform_"))
            .findFirst()
            .orElseThrow();
    build("-since=out.zip").fails("would replace the -since bundle", "-output");
    build("-since=" + defaultName, "-output=.").fails("would replace the -since bundle");
    build("-output=bundle.hcl").fails("would replace the config");
    build("-output=../core.asc").fails("would replace the -core-key file");
    build("-sign-key=key.asc", "-output=key.asc").fails("would replace the -sign-key file");
    code.forEach(name -> build("-output=" + name).fails("would replace your code or state"));
    assertThat(snapshot(work)).isEqualTo(before);
    build("-pin=out.zip").succeeds();
  }

  @Test
  void aTildeThatTheShellLeftAloneIsTheHomeDirectory() {
    build("-output=~/b.zip", "-cache-dir=~/elsewhere").succeeds();
    bundle("lock", "-bundle=~/b.zip").fails("There is no root module");
    assertThat(root.resolve("home/b.zip")).exists();
    assertThat(root.resolve("home/elsewhere/v1")).exists();
    assertThat(work.resolve("~")).doesNotExist();
  }

  @Test
  void takingAnExtractedBundleForInHouseProvidersGivesAWarning() throws IOException {
    assertThat(build().succeeds().err()).doesNotContain("in-house");
    bundle("install", "out.zip", "dir").succeeds();
    write("dir/bundle.hcl", read("bundle.hcl"));
    assertThat(bundle(connected("plan", "dir/bundle.hcl")).succeeds().err())
        .contains("dir/plugins belongs to a bundle", "in-house");
  }

  @Test
  void aDirectoryThatHoldsOnlyAConfigSuggestsIt() throws IOException {
    bundle(connected("plan", ".")).fails("There is no root module", "name the file: bundle.hcl");
    write("main.tf", "x {");
    assertThat(bundle(connected("plan", ".")).fails("never closed").err())
        .doesNotContain("bundle.hcl");
  }
}
