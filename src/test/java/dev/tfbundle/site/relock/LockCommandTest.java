package dev.tfbundle.site.relock;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LockCommandTest extends ModuleWorkspace {
  private static final String LOCK = "app/" + LockFile.NAME;

  /** The bundle knows only known/; app/ comes later. */
  @BeforeEach
  void buildBundle() throws IOException {
    registry.publish("acme/one", "1.0.0", "1.1.0", "2.0.0");
    registry.publish("acme/two", "1.0.0");
    commit("net", "v1", "main.tf", requiring("two", "~> 1.0"));
    publishModuleZip(
        "vpc",
        "1.0.0",
        Zips.file("main.tf", calling("inner", "./inner")),
        Zips.file("inner/main.tf", calling("net", "github.com/acme/net?ref=v1")));
    write("known/main.tf", calling("vpc", "acme/vpc/aws"));
    config(
        "configurations = [\"known\"]\n"
            + "providers { one = { source = \"acme/one\", versions = [\"~> 1.0\"], keep = 2 } }");
    build("-platform=windows_amd64," + HERE).succeeds();
    bundle("install", "out.zip", "dir").succeeds();
    write("app/main.tf", requiring("one", ">= 1.0"));
  }

  private Outcome lock(String... flags) {
    return bundle(
        Stream.concat(Stream.of("lock", "-bundle=out.zip", "app"), Stream.of(flags))
            .toArray(String[]::new));
  }

  @ParameterizedTest
  @ValueSource(strings = {"out.zip", "dir", "dir/bundle.json"})
  void itWritesWhatProvidersLockWritesForAllBundledPlatforms(String source) throws IOException {
    write("app/main.tf", requiring("one", "~> 1.0"));
    client(
            Tool.TERRAFORM,
            "app",
            "providers",
            "lock",
            "-platform=windows_amd64",
            "-platform=" + HERE)
        .succeeds();
    String theirs = read(LOCK);
    Files.delete(work.resolve(LOCK));
    goOffline();
    lock("-bundle=" + source).succeeds();
    assertThat(read(LOCK)).isEqualTo(theirs);
    assertThat(lock("-bundle=" + source).succeeds().out()).startsWith("app: kept");
  }

  @Test
  void selectionsAndHashesStayUnlessUpgraded() throws IOException {
    write("app/main.tf", requiring("one", "1.0.0"));
    lock().succeeds();
    write(
        LOCK,
        read(LOCK).replace("  hashes = [\n", "  hashes = [\n    \"h1:+AnotherPlatform=\",\n")
            + "\nprovider \"a.example/no/longer\" {\n  version = \"1.0.0\"\n}\n");
    write("app/main.tf", requiring("one", ">= 1.0"));
    lock().succeeds();
    assertThat(read(LOCK)).contains("\"1.0.0\"", "AnotherPlatform").doesNotContain("no/longer");
    lock("-upgrade").succeeds();
    assertThat(read(LOCK)).contains("\"1.1.0\"").doesNotContain("AnotherPlatform");
  }

  @Test
  void aBundledModuleServesANewCallerUnderAnotherName() throws IOException {
    write("app/main.tf", calling("renamed", "acme/vpc/aws", "~> 1.0"));
    goOffline();
    assertThat(lock("-bundle=dir/bundle.json").succeeds().err())
        .contains("still needs its modules");
    assertThat(read(LOCK)).contains("acme/two");
    assertThat(lock().succeeds().out()).contains("installed 2 modules");
    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly", "-plugin-dir=../dir/plugins")
        .succeeds();
    assertThat(lock("-check").succeeds().err()).isEmpty();
  }

  @Test
  void checkWritesNothingAndNamesWhatIsMissing() throws IOException {
    lock("-check").succeeds();
    write("app/main.tf", requiring("one", "~> 2.0") + "resource \"aws_vpc\" \"a\" {}\n");
    lock("-check")
        .fails(
            "acme/one ~> 2.0, which app/main.tf:3:34 needs, is missing. The bundle has: 1.0.0,"
                + " 1.1.0.",
            "hashicorp/aws, which app/main.tf:6:10 needs, is missing");
    write("app/main.tf", calling("m", "acme/vpc/aws", "~> 2.0"));
    assertThat(
            lock("-check", "-json")
                .fails("is neither installed here nor in the bundle")
                .json()
                .get("ok")
                .isTrue())
        .isFalse();
    assertThat(snapshot(work.resolve("app"))).containsOnlyKeys("main.tf");
  }

  @Test
  void checkAgreesWithInitAboutAnExistingLockFile() throws IOException {
    client(Tool.TERRAFORM, "app", "providers", "lock").succeeds();
    lock("-check")
        .fails("acme/one 2.0.0, which app/.terraform.lock.hcl locks, is missing", "-upgrade");
    Files.delete(work.resolve(LOCK));
    write("app/main.tf", requiring("one", "1.1.0"));
    client(Tool.TERRAFORM, "app", "providers", "lock", "-platform=windows_amd64").succeeds();
    assertThat(client(Tool.TERRAFORM, "app", "init", "-plugin-dir=../dir/plugins").status())
        .isOne();
    // The zip is in the bundle, so only activate.sh needs the hash that this platform lacks.
    lock("-check").endsWith(0, "With activate.sh, run \"bundle lock\" first");
    bundle("lock", "-check", "-bundle=dir", "app")
        .fails(
            "lacks the hash that init needs for registry.terraform.io/acme/one 1.1.0 ("
                + HERE
                + ")");
    lock().succeeds();
    lock("-check").succeeds();
    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly", "-plugin-dir=../dir/plugins")
        .succeeds();
  }

  @Test
  void oneMatchingPlatformVouchesForTheBundlesOthers() throws IOException {
    write("app/main.tf", requiring("one", "1.1.0"));
    client(Tool.TERRAFORM, "app", "init", "-plugin-dir=../dir/plugins").succeeds();
    build("-platform=windows_amd64," + HERE, "-plugin-dir=dir/plugins").succeeds();
    lock().succeeds();
    assertThat(read(LOCK).lines()).filteredOn(line -> line.contains("h1:")).hasSize(2);
    write(LOCK, read(LOCK).replace("h1:", "h1:x"));
    lock().fails("matches no hash in app/.terraform.lock.hcl", "-upgrade");
  }

  @Test
  void aVersionThatLacksThisPlatformIsNeitherChosenNorPassed() throws IOException {
    configOfOne("2.0.0");
    build("-platform=windows_amd64", "-output=windows.zip").succeeds();
    bundle("install", "windows.zip", "dir").succeeds();
    lock("-bundle=dir").succeeds();
    client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly", "-plugin-dir=../dir/plugins")
        .succeeds();
    write("app/main.tf", requiring("one", "2.0.0"));
    String gap = "acme/one 2.0.0 is not bundled for " + HERE;
    assertThat(lock("-bundle=dir", "-upgrade").succeeds().err()).contains(gap);
    lock("-bundle=dir", "-check").fails(gap);
    lock("-bundle=windows.zip", "-check").succeeds();
  }

  @Test
  void checkFailsWhereNoPlatformHasEveryProvider() throws IOException {
    registry.release("acme/odd", "1.0.0").platforms("plan9_386").publish();
    config(
        """
        platforms = ["windows_amd64", "plan9_386"]
        providers {
          one = { source = "acme/one", versions = ["1.0.0"], platforms = ["windows_amd64"] }
          odd = { source = "acme/odd", versions = ["1.0.0"], platforms = ["plan9_386"] }
        }
        """);
    build().succeeds();
    assertThat(lock("-check").succeeds().err()).contains("is not bundled for plan9_386");
    write("app/odd/main.tf", requiring("odd", "1.0.0"));
    write("app/call.tf", calling("odd", "./odd"));
    lock("-check").fails("acme/odd 1.0.0 is not bundled for windows_amd64");
  }

  @Test
  void anInstalledModuleStaysUnlessUpgraded() throws IOException {
    write("app/main.tf", calling("m", "acme/vpc/aws", "~> 1.0"));
    lock().succeeds();
    publishModuleZip("vpc", "1.2.0", Zips.file("newer.tf", requiring("two", "~> 1.0")));
    build().succeeds();
    Path installed = work.resolve("app/.terraform/modules/m");
    assertThat(lock("-check").succeeds().err())
        .contains("app: the installed module \"m\" is not one that the bundle holds");
    lock().succeeds();
    assertThat(snapshot(installed)).containsOnlyKeys("main.tf", "inner/main.tf");
    assertThat(lock("-upgrade").succeeds().out()).contains("installed 1 module");
    assertThat(snapshot(installed)).containsOnlyKeys("newer.tf");
    assertThat(lock("-upgrade").succeeds().out()).doesNotContain("installed");
  }

  @Test
  void filesLeftOverFromAnEarlierModuleAreNoticed() throws IOException {
    write("app/main.tf", calling("m", "acme/vpc/aws"));
    lock().succeeds();
    write("app/.terraform/modules/m.inner.net/.git/HEAD", "as init leaves it");
    assertThat(lock("-check").succeeds().err()).isEmpty();
    Path stale = write("app/.terraform/modules/m/removed.tf", "");
    assertThat(lock("-check").succeeds().err()).contains("module \"m\" is not one", "-upgrade");
    lock("-upgrade").succeeds();
    assertThat(stale).doesNotExist();
  }

  @Test
  void upgradeKeepsAModuleThatTheBundleLacks() throws IOException {
    write("app/main.tf", calling("m", "acme/vpc/aws"));
    lock().succeeds();
    config("providers { two = { source = \"acme/two\", versions = [\"1\"] } }");
    build().succeeds();
    assertThat(lock("-upgrade").succeeds().err())
        .contains("module \"m\" is not one that the bundle holds")
        .doesNotContain("-upgrade");
    assertThat(work.resolve("app/.terraform/modules/m/main.tf")).exists();
  }

  @ParameterizedTest
  @CsvSource({"terraform,1.12.0,1", "opentofu,1.6.2,1", "opentofu,1.12.0,0"})
  void checkFailsWhereCoreEnforcesARequiredVersion(String tool, String version, int status)
      throws IOException {
    registry.publishCore(Tool.parse(tool), version);
    config(tool + " { version = \"" + version + "\" }");
    build().succeeds();
    write("app/main.tf", "terraform {\n  required_version = \">= 1.13\"\n}\n");
    Outcome outcome = lock("-check");
    assertThat(outcome.err()).contains("requires core \">= 1.13\"");
    assertThat(outcome.status()).isEqualTo(status);
  }

  @Test
  void aRootModuleWithNoProvidersNeedsNoLockFile() throws IOException {
    write("app/main.tf", "");
    assertThat(lock().succeeds().out()).startsWith("app: needs no " + LockFile.NAME);
  }

  @Test
  void checkJudgesEachPackageByItsOwnLayout() throws IOException {
    lock().succeeds();
    write(LOCK, read(LOCK).replaceAll("h1:[^\"]+", "h1:AnotherPlatform="));
    config("providers { one = { source = \"acme/one\", versions = [\"1.0.0\"] } }");
    build("-output=packed.zip").succeeds();
    bundle("install", "-layout=packed", "packed.zip", "dir").succeeds();
    boolean initWorks =
        client(Tool.TERRAFORM, "app", "init", "-lockfile=readonly", "-plugin-dir=../dir/plugins")
                .status()
            == 0;
    assertThat(lock("-bundle=dir", "-check").status() == 0).isEqualTo(initWorks);
  }
}
