package dev.tfbundle.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Names with a backslash, and names that a publisher's zip repeats. */
class OddEntriesTest extends ModuleWorkspace {
  private static final String UNIT = "dev-disk-by\\x2dlabel.mount";
  private static final String PACKAGE = "registry.terraform.io/acme/one/1.0.0/" + HERE + "/";

  private void publish(Zips.Part... extras) throws IOException {
    registry.release("acme/one", "1.0.0").with(extras).publish();
    configOfOne("1.0.0");
    write("app/main.tf", requiring("one", "1.0.0"));
  }

  private void initFrom(String directory) throws IOException {
    Disk.delete(work.resolve("app/.terraform"));
    client(
            Tool.TERRAFORM,
            "app",
            "init",
            "-lockfile=readonly",
            "-plugin-dir=../" + directory + "/plugins")
        .succeeds();
  }

  @ParameterizedTest
  @CsvSource({
    "LICENSE,first,unpacked,packed",
    "LICENSE,last,packed,unpacked",
    "./LICENSE,last,unpacked,packed"
  })
  void theLastOfARepeatedNameWins(String name, String text, String layout, String other)
      throws IOException {
    publish(
        Zips.file("LICENSE", "first"),
        Zips.file("docs/", ""),
        Zips.file("docs/", ""),
        Zips.file(name, text),
        Zips.file(UNIT, "unit"));
    build("-layout=" + layout).succeeds();
    Sha256 online = ContentDigest.of(out()).sha256();
    server.close();
    build("-layout=" + layout, "-offline").succeeds();
    assertThat(ContentDigest.of(out()).sha256()).isEqualTo(online);
    assertThat(bundle("verify", "out.zip").succeeds().out()).contains("Byte for byte");
    for (String each : List.of(layout, other)) {
      bundle("install", "-layout=" + each, "out.zip", each).succeeds();
      bundle("verify", each).succeeds();
      bundle("lock", "-bundle=" + each, "app").succeeds();
      initFrom(each);
      assertThat(read("app/.terraform/providers/" + PACKAGE + "LICENSE")).isEqualTo(text);
      assertThat(read("app/.terraform/providers/" + PACKAGE + UNIT)).isEqualTo("unit");
    }
  }

  @Test
  void theMirrorHashOfARepeatedNameIsTerraformsOwn() throws IOException {
    publish(Zips.file("LICENSE", "a"), Zips.file("./LICENSE", "b"), Zips.file("LICENSE", "c"));
    build("-layout=packed").succeeds();
    client(Tool.TERRAFORM, "app", "providers", "mirror", "../mirror").succeeds();
    String index = "registry.terraform.io/acme/one/1.0.0.json";
    assertThat(hashesIn(Zips.text(out(), "plugins/" + index)))
        .isNotEmpty()
        .isSubsetOf(hashesIn(read("mirror/" + index)));
  }

  private static List<String> hashesIn(String index) {
    return Json.parse(index, "index").get("archives").entry(HERE).get("hashes").list(Json::string);
  }

  @Test
  void aBundlesOwnZipMayNotRepeatAName() throws IOException {
    publish();
    build().succeeds();
    List<Zips.Part> parts = new ArrayList<>(Zips.read(out()).values());
    parts.add(parts.get(0));
    write("twice.zip", Zips.of(parts));
    bundle("verify", "twice.zip").fails("is repeated");
  }

  @Test
  void aBackslashSurvivesEveryToolOnTheFarSide() throws IOException {
    publish(Zips.file(UNIT, "provider"));
    commit("net", "v0", "main.tf", "");
    commit("net", "v1", UNIT, "module");
    write("app/calls.tf", calling("net", "git::https://github.com/acme/net.git?ref=v1"));
    packageDirectory("app").succeeds();
    goOffline();
    assertThat(Zips.read(out()).keySet())
        .contains("configurations/app/.terraform/modules/net/" + UNIT);
    bundle("verify", "out.zip").succeeds();
    run(work, Programs.require("unzip"), "-q", "out.zip", "-d", "unzipped").succeeds();
    bundle("install", "out.zip", "installed").succeeds();
    for (String directory : List.of("unzipped", "installed")) {
      run(work.resolve(directory), Programs.require("sha256sum"), "--strict", "-c", "SHA256SUMS")
          .succeeds();
      bundle("verify", directory).succeeds();
      assertThat(read(directory + "/plugins/" + PACKAGE + UNIT)).isEqualTo("provider");
    }
    bundle("lock", "-bundle=out.zip", "app").succeeds();
    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly", "-plugin-dir=../unzipped/plugins")
        .succeeds();
    assertThat(read("app/.terraform/modules/net/" + UNIT)).isEqualTo("module");
  }

  @Test
  void aBackslashInAPackageForWindowsIsRefused() throws IOException {
    publish(Zips.file(UNIT, "unit"));
    build("-platform=windows_amd64").fails("on Windows it would unpack under another name");
  }
}
