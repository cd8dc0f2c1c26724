package dev.tfbundle.site.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PruneExportTest extends SiteWorkspace {
  private Outcome export(String... more) {
    return bundle(
        Stream.concat(
                Stream.of("export", "-url=http://127.0.0.1:1", "-output=static"), Stream.of(more))
            .toArray(String[]::new));
  }

  private Set<String> served(String directory) throws IOException {
    return snapshot(work.resolve(directory)).keySet().stream()
        .filter(path -> !path.startsWith(".bundles/"))
        .collect(Collectors.toSet());
  }

  @Test
  void whatWasRemovedIsNamedUntilItIsPruned() throws IOException {
    buildReleases();
    install("1.zip", "2.zip");
    Files.createDirectories(work.resolve("static/lost+found"));
    export("dir").succeeds();
    bundle("remove", "-keep=1", "dir").succeeds();

    export("dir").endsWith(0, "still serves", "acme/one 1.0.0", "terraform 1.1.0", "-prune");
    assertThat(export("-prune", "-json", "dir").json().get("kept").list(Json::string)).isEmpty();

    bundle("export", "-url=http://127.0.0.1:1", "-output=fresh", "dir").succeeds();
    assertThat(served("static"))
        .isEqualTo(served("fresh"))
        .noneMatch(path -> path.contains("one_1.0.0"));
    assertThat(work.resolve("static/lost+found")).isDirectory();
    assertThat(export("dir").succeeds().err()).doesNotContain("still serves");
  }

  @Test
  void aDeltaAloneCannotPruneAndNothingIsLost() throws IOException {
    buildReleases();
    build("-core-version=1.1.0", "-since=3.zip", "-output=delta.zip").succeeds();
    export("3.zip").succeeds();
    Map<String, Sha256> before = snapshot(work.resolve("static"));

    Outcome refused = export("-prune", "delta.zip");

    refused.fails("acme/one 3.0.0", "acme/net/aws");
    assertThat(refused.err()).containsOnlyOnce("With -prune, name that bundle too");
    assertThat(snapshot(work.resolve("static"))).isEqualTo(before);
  }

  @Test
  void onlyAnInstallWarnsOfAReplacedRootModuleSinceAnExportServesNone() throws IOException {
    buildReleases();
    install("1.zip");

    bundle("install", "2.zip", "dir").endsWith(0, "configurations/prod/ was replaced");
    assertThat(export("1.zip", "2.zip").succeeds().err()).doesNotContain("was replaced");
    assertThat(served("static")).noneMatch(path -> path.contains("configurations"));
  }

  @Test
  void signatureFilesDoNotPileUp() throws IOException {
    write(
        ".plugins/registry.terraform.io/acme/own/1.0.0/" + HERE + "/terraform-provider-own",
        SampleRegistry.script("own"));
    write("app/main.tf", requiring("own", "1.0.0"));
    packageDirectory("app").succeeds();

    for (int i = 0; i < 3; i++) {
      export("out.zip").succeeds();
      assertThat(served("static")).filteredOn(path -> path.contains("SHA256SUMS")).hasSize(2);
    }
  }
}
