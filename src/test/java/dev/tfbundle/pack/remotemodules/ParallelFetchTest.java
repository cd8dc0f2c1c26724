package dev.tfbundle.pack.remotemodules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;

class ParallelFetchTest extends ModuleWorkspace {
  /**
   * Each download waits until the one named before it has been answered, so they finish in that
   * order.
   */
  private Outcome buildFinishingIn(String order, String zip) {
    Map<Character, CountDownLatch> answered =
        Map.of('a', new CountDownLatch(1), 'b', new CountDownLatch(1), 'c', new CountDownLatch(1));
    server.on(
        "/modules/[abc]-.*",
        exchange -> {
          char name = exchange.getRequestURI().getPath().charAt("/modules/".length());
          int place = order.indexOf(name);
          await(() -> place == 0 || answered.get(order.charAt(place - 1)).getCount() == 0);
          server.serve(exchange);
          answered.get(name).countDown();
        });
    return packageDirectory("app", "-json", "-output=" + zip, "-cache-dir=../" + order);
  }

  private static List<String> messages(Outcome outcome) {
    return outcome.err().lines().filter(line -> !line.startsWith("Fetching")).toList();
  }

  @Test
  void siblingsAreFetchedTogetherAndTheirOrderChangesNothing() throws IOException {
    for (String name : List.of("a", "b", "c")) {
      publishModuleZip(name, "1.0.0", Zips.file("main.tf", "# " + name), Zips.file("Icon\r", ""));
      write("app/" + name + ".tf", calling(name, "acme/" + name + "/aws", "1.0.0"));
    }

    Outcome forwards = buildFinishingIn("abc", "one.zip").succeeds();
    Outcome backwards = buildFinishingIn("cba", "other.zip").succeeds();

    assertThat(work.resolve("other.zip")).hasSameBinaryContentAs(work.resolve("one.zip"));
    assertThat(messages(backwards)).hasSize(3).isEqualTo(messages(forwards));
    List.of("a", "b", "c").forEach(name -> server.put("/modules/" + name + "-1.0.0.zip", "no zip"));
    assertThat(messages(buildFinishingIn("cab", "bad.zip").fails("a.tf", "c.tf")))
        .isEqualTo(messages(buildFinishingIn("bac", "bad.zip")));
  }

  private void lockOneAndTwo() throws IOException {
    registry.publish("acme/one", "1.0.0", "2.0.0");
    registry.publish("acme/two", "1.0.0");
    write("app/main.tf", requiring("one", ">= 1.0") + calling("a", "acme/a/aws", "1.0.0"));
    write(
        "app/.terraform.lock.hcl",
        """
        provider "registry.terraform.io/acme/one" { version = "1.0.0" }
        provider "registry.terraform.io/acme/two" { version = "1.0.0" }
        """);
    server.on(
        "/modules/a-.*",
        exchange -> {
          await(() -> !server.requests(SampleRegistry.sumsPath("acme/one", "1.0.0")).isEmpty());
          server.serve(exchange);
        });
  }

  @Test
  void aLockedProviderIsLookedUpOnceWhileModulesArriveUnlessItIsExternal() throws IOException {
    publishModuleZip("a", "1.0.0", Zips.file("main.tf", ""));
    lockOneAndTwo();

    Outcome built = packageDirectory("app", "-json", "-external=registry.terraform.io/acme/two");

    assertThat(built.packages()).containsExactly("one 1.0.0");
    assertThat(server.requests("/v1/providers/acme/one/.*")).hasSize(2);
    assertThat(server.requests(".*two.*")).isEmpty();
  }

  @Test
  void aModuleWithAFaultStillFailsTheBuildBeforeAnyProviderIsDownloaded() throws IOException {
    publishModuleZip("a", "1.0.0", Zips.file("main.tf", "module {"));
    lockOneAndTwo();

    packageDirectory("app").fails("main.tf");

    assertThat(server.requests("/files/.*zip")).isEmpty();
  }

  @Test
  void aSourceThatNamesACachedCommitNeedsNoGit() throws IOException {
    String commit = commit("net", "v1", "main.tf", "# net");
    write("app/main.tf", calling("net", "git::https://github.com/acme/net.git?ref=" + commit));
    packageDirectory("app").succeeds();

    Path trace = root.resolve("git-trace");
    variables.put("GIT_TRACE", trace.toString());
    packageDirectory("app", "-output=again.zip").succeeds();

    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(out());
    assertThat(trace).doesNotExist();
    packageDirectory("app", "-cache-dir=../empty").succeeds();
    assertThat(trace).content().contains("fetch");
  }
}
