package dev.tfbundle.site.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.Main;
import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.DirectoryBundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermission;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SharedSiteTest extends SiteWorkspace {
  @Test
  void aRefMeansTheLastInstalledEvenWhenADeltaOnlyRequiresIt() throws IOException {
    config("configurations = [\"prod\"]");
    write("prod/main.tf", calling("net", "github.com/acme/net?ref=main"));
    String first = commit("net", "v1", "main.tf", "# 1\n");
    build("-output=a.zip").succeeds();
    build("-output=again.zip", "-since=a.zip").succeeds();
    String second = commit("net", "v2", "main.tf", "# 2\n");
    build("-output=b.zip", "-cache-dir=../cold").succeeds();

    bundle("install", "again.zip", "dir").fails("This delta needs the module");
    install("a.zip");
    assertThat(bundle("install", "b.zip", "dir").succeeds().err()).contains("now means " + second);
    assertThat(commitsOfMain()).containsExactly(second);
    assertThat(bundle("install", "again.zip", "dir").succeeds().err())
        .contains("now means " + first);
    assertThat(commitsOfMain()).containsExactly(first);
    assertThat(held()).hasSize(2);
    bundle("remove", "dir", "github.com/acme/net@" + second.substring(0, 8)).succeeds();
    assertThat(held()).singleElement().asString().endsWith(first);
  }

  private List<String> commitsOfMain() {
    return installed().modules().stored().stream()
        .filter(module -> module.refs().containsKey("main"))
        .map(ModulePackage::revision)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"unpacked.zip", "packed.zip", "flat.zip"})
  void aFormat1DirectoryBecomesWhatAFreshInstallGives(String name) throws IOException {
    Path zip = FORMAT_1.resolve(name);
    Zips.extract(zip, work.resolve("dir"));
    int modules = new BundledModuleLookup(installed()).packages().size();
    install(zip.toString());
    bundle("install", zip.toString(), "fresh").succeeds();
    bundle("verify", "dir").succeeds();
    assertThat(installed().format()).isEqualTo(2);
    assertThat(installed().modules().stored()).hasSize(modules);
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(snapshot(work.resolve("fresh")));
  }

  @Test
  void lostModesAreRestored() throws IOException {
    buildReleases();
    Zips.extract(work.resolve("1.zip"), work.resolve("stick"));
    Zips.extract(FORMAT_1.resolve("unpacked.zip"), work.resolve("old"));
    run(work, "sh", "-c", "find stick old -type f -exec chmod 644 {} +").succeeds();
    install("stick");
    assertThat(held()).containsExactlyInAnyOrderElementsOf(release(1));
    assertThat(work.resolve("dir/configurations/prod/.terraform/modules/net/run.sh"))
        .isExecutable();
    assertThat(work.resolve("dir/plugins/registry.terraform.io/acme/one/1.0.0/" + HERE + "/helper"))
        .isExecutable();
    assertThat(bundle("install", "old", "other").succeeds().err())
        .contains("lost its executable bits");
    bundle("verify", "other").succeeds();
  }

  @Test
  void coresOwnZipIsAddedByALaterPackedInstall() throws IOException {
    buildReleases();
    install("1.zip");
    bundle("install", "-layout=packed", "1.zip", "dir").succeeds();
    String zip = "terraform/1.1.0/terraform_1.1.0_" + HERE + ".zip";
    assertThat(work.resolve("dir/signatures/" + zip))
        .hasBinaryContent(server.files().get("/releases/" + zip));
    bundle("verify", "dir").succeeds();
  }

  @Test
  void removalKeepsWhatAnEstateNeedsAndSaysWhoLosesWhat() throws IOException {
    buildReleases();
    install("1.zip", "2.zip", "3.zip");
    Map<String, Sha256> before = snapshot(work.resolve("dir"));
    write(
        "estate/a/main.tf",
        "terraform {\n required_version = \"1.1.0\"\n}\n"
            + requiring("one", "1.0.0")
            + calling("net", "acme/net/aws", "1.0.0"));
    write("estate/b/main.tf", "module {");
    bundle("remove", "-keep-needed-by=estate", "dir").fails("main.tf");
    Disk.delete(work.resolve("estate/b"));
    bundle("remove", "dir").endsWith(2, "Say what to remove");
    bundle("remove", "dir", "acme/one@1.0.0", "acme/one@9.0.0").fails("nothing was removed");
    long expected =
        bundle("remove", "-json", "-dry-run", "-keep-needed-by=estate", "dir")
            .succeeds()
            .json()
            .get("freed_bytes")
            .number();
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(before);

    Outcome removal = bundle("remove", "-json", "-keep-needed-by=estate", "dir").succeeds();
    assertThat(removal.json().get("freed_bytes").number()).isPositive().isEqualTo(expected);
    assertThat(removal.err())
        .contains("The root module prod loses", "acme/one 3.0.0", "acme/net/aws 3.0.0");
    assertThat(held()).containsExactlyInAnyOrderElementsOf(release(1));
  }

  @Test
  void aStrictUmaskClosesNothing() throws Exception {
    buildReleases();
    run(work, "sh", "-c", "mkdir shared; chmod 2775 shared").succeeds();
    assertThat(start(underStrictUmask("install", "1.zip", "shared/new/dir")).waitFor()).isZero();
    assertThat(
            run(
                    work, "find", "shared", "-type", "d", "!", "-perm", "2775", "-o", "-type", "f",
                    "!", "-perm", "-644")
                .succeeds()
                .out())
        .isEmpty();
    assertThat(
            Files.getPosixFilePermissions(
                work.resolve("shared/new/dir/" + DirectoryBundleFiles.INSTALL_LOCK)))
        .contains(PosixFilePermission.GROUP_WRITE);
  }

  @ParameterizedTest
  @ValueSource(strings = {"install 3.zip dir", "remove dir terraform@1.11.4 acme/one@1.0.0"})
  @Tag("slow")
  void aKillDuringTheUpgradeLosesNothing(String command) throws Exception {
    buildReleases();
    String[] arguments = command.split(" ", -1);
    Path directory = Zips.extract(FORMAT_1.resolve("unpacked.zip"), work.resolve("dir"));
    bundle(arguments).succeeds();
    bundle("verify", "dir").succeeds();
    Map<String, Sha256> expected = snapshot(directory);
    for (String sign : List.of(InstallJournal.JOURNAL, InstallJournal.NEXT_MANIFEST)) {
      Disk.delete(directory);
      Zips.extract(FORMAT_1.resolve("unpacked.zip"), directory);
      Process process = start(underStrictUmask(arguments));
      await(() -> !process.isAlive() || Files.exists(directory.resolve(sign)));
      process.destroyForcibly().waitFor();
      for (ManifestPackage record : installed().packages()) {
        assertThat(snapshot(directory)).containsAllEntriesOf(record.placement().paths());
      }
      if (Files.exists(directory.resolve(InstallJournal.JOURNAL))) {
        bundle(arguments).succeeds();
      }
      TemporaryDirectory.sweep(directory);
      assertThat(snapshot(directory)).isEqualTo(expected);
    }
  }

  private static List<String> underStrictUmask(String... arguments) {
    return Stream.concat(
            Stream.of(
                "sh",
                "-c",
                "umask 077; exec \"$@\"",
                "sh",
                System.getProperty("java.home") + "/bin/java",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()),
            Stream.of(arguments))
        .toList();
  }

  @Test
  void aRootModuleWithoutCopiesLosesItsOldOnesAndKeepsTheirModules() throws IOException {
    buildReleases();
    build("-module-copies=false", "-core-version=1.3.0").succeeds();
    install("1.zip", "out.zip");
    assertThat(held()).containsAll(release(1)).containsAll(release(3));
    assertThat(snapshot(work.resolve("dir/configurations/prod"))).containsOnlyKeys(LockFile.NAME);
  }

  @Test
  void aFormat1ZipAndAFormat2DeltaMixInEitherOrder() throws IOException {
    buildReleases();
    String old = FORMAT_1.resolve("unpacked.zip").toString();
    build("-since=" + old, "-core-version=1.3.0").succeeds();
    Zips.extract(Path.of(old), work.resolve("dir"));
    install("out.zip");
    Set<String> upgraded = held();
    assertThat(upgraded).containsAll(release(3)).contains("acme/one@1.0.0");
    assertThat(installed().modules().stored()).hasSize(2);
    Disk.delete(work.resolve("dir"));
    install("3.zip", old);
    assertThat(held()).isEqualTo(upgraded);
  }
}
