package dev.tfbundle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Bundles and a cache that each format wrote. Every later release must open them whole, so these
 * files are never made again: a new format gets a folder of its own.
 */
class ReleasedFormatsTest extends Workspace {
  private static final Path FORMAT_1 = Path.of("src/test/resources/format-1").toAbsolutePath();

  @ParameterizedTest
  @ValueSource(strings = {"unpacked.zip", "packed.zip", "flat.zip"})
  void aBundleVerifiesAndInstalls(String name) {
    String zip = FORMAT_1.resolve(name).toString();
    assertThat(bundle("inspect", "-json", zip).packages()).contains("one 1.0.0");
    bundle("install", zip, "dir").succeeds();
    bundle("verify", "dir").succeeds();
  }

  @Test
  void aSignedDeltaApplies() {
    bundle("install", FORMAT_1.resolve("unpacked.zip").toString(), "dir").succeeds();
    bundle(
            "install",
            "-key=" + FORMAT_1.resolve("builder.asc"),
            FORMAT_1.resolve("delta.zip").toString(),
            "dir")
        .succeeds();
    assertThat(bundle("inspect", "-json", "dir").packages())
        .containsExactly("terraform 1.11.4", "one 1.0.0", "one 2.0.0");
  }

  @Test
  void theCacheRebuildsItsBundleOffline() throws IOException {
    Zips.extract(FORMAT_1.resolve("cache-and-config.zip"), work);
    bundle(
            "package",
            "-offline",
            "-cache-dir=cache",
            "-core-url=" + read("core-url"),
            "-core-key=core.asc",
            "-output=out.zip",
            "bundle.hcl")
        .succeeds();
    assertThat(BundleFiles.readManifest(out()))
        .usingRecursiveComparison()
        .ignoringFields("format", "modules", "serving", "packages.placement.executables")
        .isEqualTo(BundleFiles.readManifest(FORMAT_1.resolve("unpacked.zip")));
    bundle("verify", "out.zip").succeeds();
  }

  private static String format2(String name) {
    return FORMAT_1.resolveSibling("format-2").resolve(name).toString();
  }

  @ParameterizedTest
  @ValueSource(strings = {"unpacked.zip", "packed.zip.001"})
  void aFormat2BundleInstallsAndIsServedWhole(String name) throws IOException {
    bundle("install", format2(name), "dir").succeeds();
    bundle("verify", "dir").succeeds();
    bundle("export", "-url=http://127.0.0.1:1", "-output=static", format2(name)).succeeds();
    assertThat(snapshot(work.resolve("static")).keySet())
        .contains(
            "modules/registry.terraform.io/acme/vpc/aws/1.0.0/module.zip",
            "releases/terraform/1.5.7/terraform_1.5.7_linux_amd64.zip")
        .anyMatch(path -> path.endsWith("/git-upload-pack"));
  }

  @Test
  void aFormat2DirectoryTakesASignedDelta() throws IOException {
    Zips.extract(Path.of(format2("installed.zip")), work.resolve("dir"));
    bundle("verify", "dir").succeeds();
    bundle("install", "-key=" + format2("builder.asc"), format2("delta.zip"), "dir").succeeds();
    bundle("verify", "dir").succeeds();
    assertThat(bundle("inspect", "-json", "dir").packages())
        .containsExactly("terraform 1.5.7", "terraform 1.11.4", "one 1.0.0", "one 2.0.0");
  }

  @Test
  void aFormat2DeltaAppliesToAFormat1DirectoryWithTheSameModules() throws IOException {
    Zips.extract(FORMAT_1.resolve("cache-and-config.zip"), work);
    Zips.extract(FORMAT_1.resolve("unpacked.zip"), work.resolve("dir"));
    bundle(
            "package",
            "-offline",
            "-cache-dir=cache",
            "-core-url=" + read("core-url"),
            "-core-key=core.asc",
            "-since=dir",
            "-output=out.zip",
            "bundle.hcl")
        .succeeds();
    bundle("install", "out.zip", "dir").succeeds();
    bundle("verify", "dir").succeeds();
    assertThat(BundleFiles.readManifest(work.resolve("dir")).modules().stored()).isNotEmpty();
  }

  @Test
  void theCacheOfFormat2RebuildsItsBundleOffline() throws IOException {
    Zips.extract(Path.of(format2("cache-and-config.zip")), work);
    bundle(
            "package",
            "-offline",
            "-cache-dir=cache",
            "-core-url=" + read("core-url"),
            "-core-key=core.asc",
            "-output=out.zip",
            "bundle.hcl")
        .succeeds();
    assertThat(BundleFiles.readManifest(out()))
        .isEqualTo(BundleFiles.readManifest(Path.of(format2("unpacked.zip"))));
  }

  @Test
  void aFormat1DirectoryGainsThePublishersZipsFromItsBundle() throws IOException {
    Zips.extract(FORMAT_1.resolve("installed.zip"), work.resolve("dir"));
    assertThat(bundle("verify", "dir").succeeds().out())
        .contains("installing the bundle zip adds it");

    bundle("install", FORMAT_1.resolve("unpacked.zip").toString(), "dir").succeeds();

    assertThat(bundle("verify", "dir").succeeds().out())
        .doesNotContain("installing the bundle zip adds it")
        .contains("Byte for byte");
  }

  @Test
  void aFormat1DirectoryThatLostAModuleCopyTakesAnotherBundle() throws IOException {
    Zips.extract(FORMAT_1.resolve("installed.zip"), work.resolve("dir"));
    Disk.delete(work.resolve("dir/configurations/app/.terraform/modules/vpc"));
    registry.publish("acme/two", "1.0.0");
    config("providers { two = { source = \"acme/two\", versions = [\"1.0.0\"] } }");
    build("-platform=linux_amd64").succeeds();

    bundle("install", "out.zip", "dir")
        .endsWith(0, "Warning", "acme/vpc/aws", "no whole copy left");

    bundle("verify", "dir").succeeds();
    bundle("install", FORMAT_1.resolve("unpacked.zip").toString(), "dir").succeeds();
    assertThat(work.resolve("dir/configurations/app/.terraform/modules/vpc/main.tf")).exists();
  }

  @Test
  void aReleasedExportIsAddedToAndPruned() throws IOException {
    Path export = Zips.extract(Path.of(format2("export.zip")), work.resolve("static"));
    Set<String> lasting =
        snapshot(export).keySet().stream()
            .filter(path -> !path.matches("providers/.*SHA256SUMS.*"))
            .collect(Collectors.toSet());

    bundle("export", "-url=http://127.0.0.1:8080", "-output=static", format2("delta.zip"))
        .succeeds();

    assertThat(snapshot(export).keySet())
        .containsAll(lasting)
        .anyMatch(path -> path.contains("one/2.0.0/"));
    bundle(
            "export",
            "-url=http://127.0.0.1:8080",
            "-output=static",
            "-prune",
            format2("unpacked.zip"))
        .succeeds();
    assertThat(snapshot(export).keySet()).noneMatch(path -> path.contains("2.0.0"));
  }
}
