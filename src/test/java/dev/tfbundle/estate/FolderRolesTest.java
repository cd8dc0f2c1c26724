package dev.tfbundle.estate;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which folders count, through the commands. */
class FolderRolesTest extends ModuleWorkspace {
  private static final String LOCKED =
      "provider \"registry.terraform.io/acme/one\" {\n  version = \"%s\"\n  hashes = [%s]\n}\n";

  @BeforeEach
  void publish() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0");
    registry.publish("acme/two", "1.0.0");
    write("infra/live/main.tf", requiring("one", "2.0.0"));
  }

  private Map<String, String> roles(String... flags) {
    Map<String, String> roles = new TreeMap<>();
    for (Json folder :
        bundle(
                Stream.concat(Stream.of("plan", "-json", "infra"), Stream.of(flags))
                    .toArray(String[]::new))
            .succeeds()
            .json()
            .get("folders")
            .list()) {
      roles.put(folder.get("directory").string(), folder.get("role").string());
    }
    return roles;
  }

  private List<String> names() {
    return BundleFiles.readManifest(out()).configurations().stream()
        .map(RootModuleRecord::name)
        .toList();
  }

  @Test
  void aFolderThatIsNotBundledDemotesNothingAndRenamesNothing() throws IOException {
    write("infra/live/old/main.tf", calling("m", "../../app"));
    write("infra/app/main.tf", requiring("two", "1.0.0"));
    assertThat(roles()).containsEntry("infra/app", "child-module");
    assertThat(bundle("plan", "infra").succeeds().out())
        .containsPattern("infra/app +child-module +infra/live/old calls it");
    assertThat(roles("-exclude=live/old"))
        .containsEntry("infra/app", "root")
        .containsEntry("infra/live/old", "excluded");

    packageDirectory("infra/live", "-exclude=old", "-output=small.zip").succeeds();
    bundle("lock", "-check", "-bundle=small.zip", "-exclude=live/old", "infra").fails("acme/two");
    packageDirectory("infra", "-exclude=live/old").succeeds();
    assertThat(names()).containsExactly("app", "live");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "module \"x\" { source = \"./missing\" }",
        "resource \"unpublished_thing\" \"x\" {}"
      })
  void theModuleOfAnExampleThatIsLeftOutIsBundled(String fault) throws IOException {
    write("infra/app/main.tf", requiring("two", "1.0.0"));
    write("infra/app/examples/a/main.tf", calling("m", "../..") + fault);
    assertThat(packageDirectory("infra", "-json").packages()).contains("two 1.0.0");
    assertThat(names()).containsExactly("app", "live");
    assertThat(bundle("lock", "-check", "-bundle=out.zip", "infra").succeeds().out())
        .contains("infra/app: the bundle has");
  }

  @Test
  void aCalledFolderWithALockFileIsARootModuleWhoseFaultsOnlyWarn() throws IOException {
    write("infra/app/main.tf", requiring("one", ">= 1"));
    write("infra/app/examples/a/main.tf", calling("m", "../.."));
    write("infra/app/" + LockFile.NAME, LOCKED.formatted("1.0.0", ""));
    assertThat(packageDirectory("infra", "-json").packages())
        .containsExactly("one 1.0.0", "one 2.0.0");
    assertThat(names()).contains("app");

    for (String stale :
        List.of(LOCKED.formatted("1.5.0", ""), LOCKED.formatted("1.0.0", "\"h1:other\""), "{")) {
      write("infra/app/" + LockFile.NAME, stale);
      bundle("lock", "-check", "-bundle=out.zip", "infra").endsWith(0, "infra/app is left out");
      packageDirectory("infra", "-output=stale.zip").endsWith(0, "app is left out");
      bundle("verify", "stale.zip").succeeds();
    }
  }

  @Test
  void linksAreFollowedOnceAndNeverInALoop() throws IOException {
    write("elsewhere/app/main.tf", requiring("two", "1.0.0"));
    write("beside/main.tf", "broken {");
    for (Map.Entry<String, String> link :
        Map.of(
                "a",
                "../elsewhere",
                "b",
                "../elsewhere",
                "alias",
                "live",
                "up",
                "..",
                "dangling",
                "nowhere")
            .entrySet()) {
      Files.createSymbolicLink(work.resolve("infra/" + link.getKey()), Path.of(link.getValue()));
    }
    Files.createSymbolicLink(work.resolve("elsewhere/app/back"), Path.of("../../infra"));
    packageDirectory("infra").succeeds();
    assertThat(names()).containsExactly("a/app", "live");
    assertThat(roles()).containsEntry("infra/b", "ignored").containsEntry("infra/alias", "ignored");
  }

  @Test
  void aMissingArchiveIsLeftOutLikeAMissingRef() throws IOException {
    for (String source :
        List.of(server.url("/gone.zip"), server.url("/gone"), root + "/gone.zip", root + "/gone")) {
      write("infra/app/main.tf", calling("m", source));
      packageDirectory("infra").fails("gone");
      packageDirectory("infra", "-keep-going").endsWith(0, "app is left out");
    }
  }

  @Test
  void theSummarySaysWhichExclusionsDropAnExtraVersion() throws IOException {
    write("infra/modules/old/main.tf", requiring("one", "1.0.0"));
    write("infra/examples/a/main.tf", calling("m", "../../modules/old"));
    String flags = "-exclude=infra/examples/a -exclude=infra/modules/old";
    assertThat(packageDirectory("infra").succeeds().out())
        .contains("acme/one 1.0.0 is only for examples/a. To drop it: " + flags);
    assertThat(packageDirectory("infra", (flags + " -json").split(" ", -1)).packages())
        .containsExactly("one 2.0.0");
  }

  @Test
  void everyPrintedNameWorksAsAnExclusion() throws IOException {
    write("deep/er/good/main.tf", requiring("one", "2.0.0"));
    for (String name : List.of("bad", "env[prod]", "{{name", "a b")) {
      write("deep/er/" + name + "/main.tf", "broken {");
      packageDirectory("deep").fails("cannot be bundled: " + name + ".");
      packageDirectory("deep", "-exclude=deep/er/" + name).succeeds();
      packageDirectory("deep", "-exclude=" + name).succeeds();
      bundle("lock", "-check", "-bundle=out.zip", "-exclude=" + name, "deep").succeeds();
      Disk.delete(work.resolve("deep/er/" + name));
    }
  }

  @Test
  void oneFaultInManyRootModulesFitsAScreen() throws IOException {
    packageDirectory("infra").succeeds();
    for (int i = 0; i < 60; i++) {
      write("infra/unit-" + i + "/main.tf", requiring("one", "2.0.0"));
    }
    Outcome sound = bundle("lock", "-check", "-bundle=out.zip", "infra").succeeds();
    assertThat(sound.out())
        .isEqualTo("Checked 61 root modules: the bundle has all that they need.\n");
    assertThat(sound.err()).doesNotContain("Warning", "activate.sh");

    for (int i = 0; i < 60; i++) {
      write("infra/unit-" + i + "/main.tf", requiring("none", "1.0.0"));
    }
    for (Outcome failed :
        List.of(
            bundle("lock", "-check", "-bundle=out.zip", "infra"),
            packageDirectory("infra", "-output=x.zip"))) {
      assertThat(failed.fails("The same in 60 root modules", "60 of 61 root modules").err().lines())
          .hasSizeLessThan(12);
    }
    assertThat(
            bundle("lock", "-check", "-json", "-bundle=out.zip", "infra")
                .json()
                .get("problems")
                .list())
        .hasSize(60);
  }
}
