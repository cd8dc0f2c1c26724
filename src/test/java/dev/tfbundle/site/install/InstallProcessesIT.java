package dev.tfbundle.site.install;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class InstallProcessesIT extends Workspace {
  @BeforeEach
  void buildBundles() throws IOException {
    for (int i = 0; i < 6; i++) {
      registry
          .release("acme/one", "1." + i + ".0")
          .platforms(HERE)
          .with(Zips.program("data", new byte[20_000_000]), Zips.file("last", "x"))
          .publish();
    }
    List.of("1.5.7", "1.11.4").forEach(version -> registry.publishCore(Tool.TERRAFORM, version));
    configOfOne("1.0.0");
    build("-core-version=1.5.7", "-output=old.zip").succeeds();
    config(
        "providers { one = { source = \"acme/one\", versions = [\"> 1.0.0\"], keep = \"all\" } }");
    build("-core-version=1.11.4").succeeds();
    List.of("old.zip", "out.zip").forEach(zip -> bundle("install", zip, "reference").succeeds());
  }

  private Process startWriting(Path directory) throws IOException {
    Disk.delete(directory);
    bundle("install", "old.zip", directory.toString()).succeeds();
    Process process = start(launching("install", "out.zip", directory.toString()));
    await(() -> !process.isAlive() || Files.exists(directory.resolve("versions")));
    return process;
  }

  @Test
  void aKilledInstallLeavesNoHalfPackageAndIsMendedByRunningItAgain() throws Exception {
    Random moments = new Random(20261220);
    Path directory = work.resolve("dir");
    // The moments are shares of an undisturbed run, so that they fall inside it on any machine.
    Process undisturbed = startWriting(directory);
    Instant start = Instant.now();
    assertThat(undisturbed.waitFor()).isZero();
    Duration writing = Duration.between(start, Instant.now());
    int killed = 0;
    for (int round = 0; round < 6; round++) {
      Process process = startWriting(directory);
      WorkerPool.sleep(writing.multipliedBy(round == 0 ? 0 : moments.nextInt(100)).dividedBy(100));
      killed += process.destroyForcibly().waitFor() == 137 ? 1 : 0;
      for (Path version :
          Disk.children(directory.resolve("plugins/registry.terraform.io/acme/one"))) {
        for (Path platform : Disk.children(version)) {
          assertThat(snapshot(platform))
              .isEqualTo(
                  snapshot(work.resolve("reference").resolve(directory.relativize(platform))));
        }
      }
      bundle("install", "out.zip", "dir").succeeds();
      assertThat(snapshot(directory)).isEqualTo(snapshot(work.resolve("reference")));
    }
    assertThat(killed).isPositive();
  }

  @Test
  void installsAndInitsRunSideBySide() throws Exception {
    write("app/main.tf", requiring("one", "~> 1.0"));
    Programs.require(Tool.TERRAFORM);
    bundle("install", "old.zip", "dir").succeeds();
    List<Process> installs = new ArrayList<>();
    for (String zip : List.of("out.zip", "old.zip", "out.zip")) {
      installs.add(start(launching("install", zip, "dir")));
    }
    do {
      Disk.delete(work.resolve("app/" + LockFile.NAME));
      client(Tool.TERRAFORM, "app", "init", "-plugin-dir=../dir/plugins").succeeds();
      assertThat(read("reference/bundle.json"))
          .as("init saw a whole package")
          .contains(read("app/" + LockFile.NAME).replaceFirst("(?s).*(h1:[^\"]+).*", "$1"));
    } while (installs.stream().anyMatch(Process::isAlive));
    assertThat(installs).allMatch(process -> process.exitValue() == 0);
    assertThat(snapshot(work.resolve("dir"))).isEqualTo(snapshot(work.resolve("reference")));
  }
}
