package dev.tfbundle.pack.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.SampleRegistry;
import dev.tfbundle.testing.TestKey;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CacheTest extends Workspace {
  @BeforeEach
  void publish() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.6");
    registry.publish("acme/one", "1.0.0");
    config(
        "terraform { version = \"~> 1.5\" }\n"
            + "providers { one = { source = \"acme/one\", versions = [\"~> 1.0\"] } }");
    build().succeeds();
    server.forgetRequests();
  }

  @Test
  void aWarmBuildDownloadsNothingAndStillSeesNewReleases() {
    build("-output=warm.zip").succeeds();
    assertThat(server.requests(".*zip")).isEmpty();
    assertThat(work.resolve("warm.zip")).hasSameBinaryContentAs(out());
    registry.publish("acme/one", "1.1.0");
    assertThat(build("-json").packages()).contains("one 1.1.0");
  }

  @Test
  void anEntryIsUsedOnlyIfThisRunTrustsItsChecksum() {
    server.put(SampleRegistry.sumsPath("acme/one", "1.0.0"), "edited");
    build().fails("does not match what it signs");
  }

  @ParameterizedTest
  @CsvSource({".zip,2", ".json,0"})
  void damageIsMended(String ending, int downloads) throws IOException {
    for (String file : snapshot(cache()).keySet()) {
      if (file.endsWith(ending)) {
        byte[] content = Files.readAllBytes(cache().resolve(file));
        content[content.length - 8] ^= 1;
        Files.write(cache().resolve(file), content);
      }
    }
    build("-output=again.zip").succeeds();
    build("-output=again.zip").succeeds();
    assertThat(server.requests(".*zip")).hasSize(downloads);
    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(out());
  }

  @Test
  void offlineMakesNoRequestOrListsWhatIsMissing() throws IOException {
    build("-offline", "-output=offline.zip").succeeds();
    assertThat(work.resolve("offline.zip")).hasSameBinaryContentAs(out());
    bundle("plan", "-offline", "-core-url=" + server.url("/releases"), "bundle.hcl")
        .fails("terraform: The list of its versions is not in the cache");
    bundle("cache", "prune", "-max-size=0").succeeds();
    write("bundle.hcl", read("bundle.hcl") + "\nproviders { two = [\"1\"] }");
    build("-offline", "-platform=" + HERE, "-platform=windows_amd64")
        .fails(
            "hashicorp/two (bundle.hcl:3:20): The list of its versions is not in the cache",
            "one 1.0.0 (windows_amd64): The package is not in the cache",
            "one 1.0.0 (" + HERE + "): The package is not in the cache",
            "terraform 1.5.6 (" + HERE + ")");
    assertThat(server.requests(".*")).isEmpty();
  }

  @Test
  void pruningGoesByLastUseOrTotalSize() throws IOException {
    List<Json> entries = bundle("cache", "list", "-json").succeeds().json().get("entries").list();
    assertThat(entries)
        .map(entry -> entry.get("label").string())
        .containsExactlyInAnyOrder(
            "terraform 1.5.6 (" + HERE + ")",
            "registry.terraform.io/acme/one 1.0.0 (" + HERE + ")");
    Path oldest = cache().resolve("packages/" + entries.get(0).get("sha256").string() + ".zip");
    for (String flag :
        List.of("-older-than=30d", "-max-size=" + entries.get(1).get("size").number())) {
      build().succeeds();
      Files.setLastModifiedTime(oldest, FileTime.from(Instant.now().minus(Duration.ofDays(31))));
      assertThat(bundle("cache", "prune", "-older-than=5w", "-max-size=1GiB").succeeds().out())
          .isEqualTo("Freed 0 B.\n");
      assertThat(bundle("cache", "prune", flag).succeeds().out())
          .startsWith("Removed " + entries.get(0).get("label").string() + "\nFreed");
      assertThat(bundle("cache", "list").succeeds().out()).contains("1 package, ");
    }
    bundle("cache", "prune").endsWith(2, "Say what to remove");
    bundle("cache", "prune", "-older-than=soon").endsWith(2, "is not an age");
  }

  @Test
  void pruningEverythingDoesNotHurtARunningBuild() {
    registry.publish("acme/one", "1.1.0");
    server.on(
        ".*zip",
        exchange -> {
          assertThat(bundle("cache", "prune", "-older-than=0s").out())
              .contains("Removed terraform");
          server.serve(exchange);
        });
    assertThat(build("-json", "-parallelism=1").packages())
        .containsExactly("terraform 1.5.6", "one 1.1.0");
  }

  @Test
  void aLockedPackageIsPassedOverAndComeBackTo() throws Exception {
    bundle("cache", "prune", "-max-size=0").succeeds();
    Sha256 core =
        Sha256.of(server.files().get("/releases/terraform/1.5.6/terraform_1.5.6_" + HERE + ".zip"));
    CompletableFuture<Outcome> running;
    try (ProcessLock held =
        ProcessLock.tryAcquire(cache().resolve("locks/" + Sha256.of(core.hex()))).orElseThrow()) {
      assertThat(held).isNotNull();
      running = CompletableFuture.supplyAsync(() -> build("-parallelism=1"));
      await(() -> !server.requests("/files/.*zip").isEmpty());
      assertThat(server.requests("/releases/.*zip")).isEmpty();
    }
    running.get().succeeds();
    assertThat(server.requests(".*zip")).hasSize(2);
  }

  @Test
  void pinRepeatsASelectionWhereTheConfigStillAllowsIt() throws IOException {
    registry.publishCore(Tool.TERRAFORM, "1.5.7");
    registry.publish("acme/one", "1.1.0", "2.0.0");
    build("-pin=out.zip", "-output=again.zip").succeeds();
    assertThat(work.resolve("again.zip")).hasSameBinaryContentAs(out());
    write("old.json", Zips.text(out(), "bundle.json"));
    config(
        "providers { one = { source = \"acme/one\", versions = [\"~> 1.0\", \"~> 2.0\"], keep ="
            + " \"all\" } }");
    assertThat(plan("-pin=old.json").packages()).containsExactly("one 1.0.0", "one 2.0.0");
  }

  @Test
  void pinFailsIfAHashOrSignerHasChanged() throws IOException {
    registry.release("acme/one", "1.0.0").signedBy(TestKey.named("stranger")).publish();
    build("-pin=out.zip").fails("its signer was " + SampleRegistry.publisher().fingerprint());
    registry.release("acme/one", "1.0.0").with(Zips.file("new", "")).publish();
    build("-pin=out.zip").fails("has changed since the pinned bundle: its SHA-256 was");
    write("plugins/terraform-provider-one_v1.0.0", "first");
    build().succeeds();
    write("plugins/terraform-provider-one_v1.0.0", "second");
    build("-pin=out.zip").fails("its SHA-256 was");
  }
}
