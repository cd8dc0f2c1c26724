package dev.tfbundle.pack.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What only separate processes can show: sharing a cache, dying, and running out of disk. */
@Tag("slow")
class ProcessesIT extends Workspace {
  private static final int PACKAGES = 6;

  @BeforeEach
  void publish() throws IOException {
    for (int i = 0; i < PACKAGES; i++) {
      registry
          .release("acme/one", "1." + i + ".0")
          .platforms(HERE)
          .with(Zips.program("data", Zips.noise(6_000_000, i)))
          .publish();
    }
    config(
        "providers { one = { source = \"acme/one\", versions = [\"~> 1.0\"], keep = \"all\" } }");
    build("-cache-dir=../reference", "-output=../reference.zip").succeeds();
    server.forgetRequests();
  }

  private void assertTheNextRunSucceedsAndTidiesUp() throws IOException {
    server.behave();
    launch(buildArguments()).succeeds();
    assertThat(ContentDigest.of(out())).isEqualTo(ContentDigest.of(root.resolve("reference.zip")));
    assertThat(Disk.children(work)).map(Disk::name).containsExactly("bundle.hcl", "out.zip");
    assertThat(cache().resolve("tmp")).isEmptyDirectory();
  }

  @Test
  void eightProcessesOnOneColdCacheDownloadEachPackageOnce() throws Exception {
    // Held back until all have resolved, so that they really do meet at the locks.
    server.on(
        ".*zip",
        exchange -> {
          await(() -> server.requests(".*sig").size() == 8 * PACKAGES);
          server.serve(exchange);
        });
    variables.put("TF_REGISTRY_CLIENT_TIMEOUT", "120");
    List<Process> processes = new ArrayList<>();
    for (int i = 0; i < 8; i++) {
      processes.add(start(launching(buildArguments("-output=" + i + ".zip"))));
    }
    for (int i = 0; i < 8; i++) {
      assertThat(processes.get(i).waitFor()).as(read("../processes.log")).isZero();
      assertThat(ContentDigest.of(work.resolve(i + ".zip")))
          .isEqualTo(ContentDigest.of(root.resolve("reference.zip")));
    }
    assertThat(server.requests(".*zip")).hasSize(PACKAGES);
  }

  @Test
  void aKillAtAnyMomentKeepsTheEarlierZipAndBlocksNoOne() throws Exception {
    Random moments = new Random(20261220);
    ContentDigest earlier = ContentDigest.of(write("out.zip", "earlier"));
    int killed = 0;
    for (int round = 0; round < 8; round++) {
      boolean whileDownloading = round < 5;
      if (whileDownloading) {
        bundle("cache", "prune", "-max-size=20MB").succeeds();
      }
      server.forgetRequests();
      Process process = start(launching(buildArguments()));
      await(
          () ->
              !process.isAlive()
                  || (whileDownloading ? !server.requests(".*zip").isEmpty() : isWriting(process)));
      // The first kill is at once, so that one lands however fast the machine is.
      Thread.sleep(round == 0 ? 0 : moments.nextInt(whileDownloading ? 400 : 30));
      killed += process.destroyForcibly().waitFor() == 137 ? 1 : 0;
      assertThat(ContentDigest.of(out()))
          .isIn(earlier, ContentDigest.of(root.resolve("reference.zip")));
      assertThat(Disk.children(work))
          .map(Disk::name)
          .filteredOn(name -> name.endsWith(".zip"))
          .containsExactly("out.zip");
    }
    assertThat(killed).isPositive();
    assertTheNextRunSucceedsAndTidiesUp();
  }

  private boolean isWriting(Process process) {
    return Disk.children(work).stream()
        .anyMatch(
            child ->
                Disk.name(child).startsWith(".bundle-tmp-" + process.pid() + "-")
                    && Files.exists(child.resolve("1")));
  }

  @Test
  void ctrlCLeavesNothingBehind() throws Exception {
    write("out.zip", "earlier");
    server.on(".*zip", exchange -> server.serveAtMost(exchange, 1_000_000, Duration.ofMinutes(10)));
    Process process = start(launchingInterruptibly(buildArguments()));
    await(() -> server.requests(".*zip").size() == PACKAGES);
    run(work, "sh", "-c", "kill -INT " + process.pid()).succeeds();
    assertThat(process.waitFor()).isEqualTo(130);
    assertThat(read("../processes.log")).doesNotContain("Error", "Exception");
    assertThat(snapshot(work))
        .containsOnlyKeys("bundle.hcl", "out.zip")
        .containsEntry("out.zip", Sha256.of("earlier"));
    assertTheNextRunSucceedsAndTidiesUp();
  }

  /** A limit on file size fails a write just as a full disk does, and needs no root. */
  @ParameterizedTest
  @CsvSource({"2000,Cannot write to the cache", "30000,Cannot write .*out.zip: .*File too large"})
  void aFullDiskKeepsTheEarlierZip(int blocks, String message) throws IOException {
    write("out.zip", "earlier");
    Outcome outcome =
        run(
            work,
            Stream.concat(
                    Stream.of("sh", "-c", "ulimit -f " + blocks + "; exec \"$@\"", "-"),
                    launching(buildArguments()).stream())
                .toArray(String[]::new));
    assertThat(outcome.fails("Error").err()).containsPattern(message);
    assertThat(snapshot(work))
        .containsOnlyKeys("bundle.hcl", "out.zip")
        .containsEntry("out.zip", Sha256.of("earlier"));
    assertTheNextRunSucceedsAndTidiesUp();
  }
}
