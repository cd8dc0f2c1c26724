package dev.tfbundle.site.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RemoveKeepsTest extends SiteWorkspace {
  @Test
  void aPrereleaseNeverTakesThePlaceOfAStableVersion() throws IOException {
    registry.publish("acme/one", "4.0.0", "5.0.0-rc1", "5.0.0", "6.0.0-beta1");
    List.of("1.0.0", "2.0.0-beta1")
        .forEach(version -> publishModuleZip("net", version, Zips.file("main.tf", "# " + version)));
    config(
        """
        providers { one = { source = "acme/one", versions = ["4.0.0", "5.0.0-rc1", "5.0.0", "6.0.0-beta1"] } }
        modules { net = { source = "acme/net/aws", versions = ["1.0.0", "2.0.0-beta1"] } }
        """);
    build().succeeds();
    install("out.zip");
    bundle("remove", "-keep=1", "dir").succeeds();
    assertThat(held())
        .containsExactlyInAnyOrder(
            "acme/one@5.0.0",
            "acme/one@6.0.0-beta1",
            "acme/net/aws@1.0.0",
            "acme/net/aws@2.0.0-beta1");
  }

  @Test
  void whatAKeptModuleNeedsStaysWhicheverPartIsCalled() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0", "3.0.0", "4.0.0");
    for (int n = 1; n <= 3; n++) {
      publishModuleZip("inner", n + ".0.0", Zips.file("main.tf", requiring("one", n + ".0.0")));
    }
    publishModuleZip(
        "outer",
        "1.0.0",
        Zips.file("main.tf", ""),
        Zips.file("modules/part/main.tf", calling("in", "acme/inner/aws", "1.0.0")),
        Zips.file("examples/a/main.tf", calling("in", "acme/inner/aws", "2.0.0")));
    config(
        """
        providers { one = { source = "acme/one", versions = ["4.0.0"] } }
        modules {
          outer = "acme/outer/aws//modules/part"
          inner = { source = "acme/inner/aws", keep = "all" }
        }
        """);
    build().succeeds();
    install("out.zip");
    bundle("remove", "-keep=1", "dir").succeeds();
    assertThat(held())
        .containsExactlyInAnyOrder(
            "acme/outer/aws@1.0.0",
            "acme/inner/aws@1.0.0",
            "acme/inner/aws@3.0.0",
            "acme/one@1.0.0",
            "acme/one@3.0.0",
            "acme/one@4.0.0");
  }

  @Test
  void everyLockFileCountsAndAnyUnreadableFolderStopsTheRemoval() throws IOException {
    buildReleases();
    install("1.zip", "2.zip", "3.zip");
    write(
        "prod/only-a-lock/" + LockFile.NAME,
        Zips.text(work.resolve("1.zip"), "configurations/prod/" + LockFile.NAME));
    write("prod/.terraform-version", "1.2.0");
    write("prod/test/main.tf", "broken {");
    Set<String> before = held();

    bundle("remove", "-keep-needed-by=prod", "dir")
        .fails("prod/test/main.tf", "Nothing was removed", "-exclude");
    assertThat(held()).isEqualTo(before);
    bundle("remove", "-keep=1", "-exclude=test", "dir").endsWith(2, "go with -keep-needed-by");
    bundle("remove", "-keep-needed-by=prod", "-exclude=test", "dir").succeeds();
    assertThat(held())
        .containsExactlyInAnyOrder(
            "terraform@1.2.0", "acme/one@1.0.0", "acme/one@3.0.0", "acme/net/aws@3.0.0");
  }
}
