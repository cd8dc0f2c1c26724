package dev.tfbundle.site;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A year in the life of one site, which two teams share. */
@Tag("slow")
class SiteYearIT extends ServedWorkspace {
  private static final Map<Integer, String> CORES = Map.of(1, "1.9.8", 5, "1.10.5", 9, "1.11.4");

  private void publish(int month) throws IOException {
    registry
        .release("acme/one", "1." + month + ".0")
        .with(new Zips.Part("ballast", Zips.noise(2 << 20, month), 0100644))
        .platforms(HERE, "darwin_arm64")
        .publish();
    publishModuleZip("vpc", "1." + month + ".0", Zips.file("main.tf", "# vpc " + month));
    commit("net", "v" + month, "main.tf", "# net " + month);
    if (CORES.containsKey(month)) {
      registry.publishCore(Tool.TERRAFORM, CORES.get(month));
    }
  }

  /** Both teams call their root module "prod". */
  private void adopt(String team, int month) throws IOException {
    String version = "1." + month + ".0";
    write(
        team + "/prod/main.tf",
        requiring("one", version)
            + calling("vpc", "acme/vpc/aws", version)
            + calling("net", "github.com/acme/net?ref=v" + month));
  }

  private void initOffline(String team) throws IOException {
    Disk.delete(work.resolve(team + "/prod/.terraform"));
    Files.deleteIfExists(work.resolve(team + "/prod/" + LockFile.NAME));
    server.forgetRequests();
    Files.move(root.resolve("repos"), root.resolve("away"));
    bundle("lock", "-bundle=site", team).succeeds();
    run(
            work.resolve(team + "/prod"),
            "sh",
            "-ec",
            ". \"$1/activate.sh\"; \"$0\" init -lockfile=readonly",
            Programs.require(Tool.TERRAFORM),
            work.resolve("site").toString())
        .succeeds();
    assertThat(server.requests(".*")).isEmpty();
    Files.move(root.resolve("away"), root.resolve("repos"));
  }

  /** Kills an install once it has changed the site, or has got that far. */
  private void killInstall(int month) throws Exception {
    Path arriving = work.resolve("site/plugins/registry.terraform.io/acme/one/1." + month + ".0");
    Process install = start(launching("install", "out.zip", "site"));
    await(() -> !install.isAlive() || Files.exists(arriving));
    install.destroyForcibly().waitFor();
  }

  @Test
  void bothTeamsInitialiseOfflineAllYear() throws Exception {
    Programs.require(Tool.TERRAFORM);
    publish(0);
    adopt("a", 0);
    adopt("b", 0);
    packageDirectory("a").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    String url = "http://127.0.0.1:" + freePort();

    for (int month = 1; month <= 12; month++) {
      publish(month);
      String team = month % 2 == 0 ? "a" : "b";
      adopt(team, month);
      Files.deleteIfExists(work.resolve(team + "/prod/" + LockFile.NAME));
      List<String> flags =
          new ArrayList<>(List.of("-since=site", "-module-copies=" + team.equals("a")));
      Optional.ofNullable(CORES.get(month)).ifPresent(core -> flags.add("-core-version=" + core));
      packageDirectory(team, flags.toArray(String[]::new)).succeeds();
      if (month % 4 == 1) {
        killInstall(month);
        initOffline("a");
      }
      bundle("install", "out.zip", "site").succeeds();
      if (month == 8) {
        bundle("remove", "-keep-needed-by=a", "-keep-needed-by=b", "-keep=2", "site").succeeds();
      }
      bundle("verify", "site").succeeds();
      if (month % 6 == 0) {
        bundle("export", "-url=" + url, "-output=static", "-prune", "site").succeeds();
      }
      initOffline("a");
      initOffline("b");
    }

    Manifest site = BundleFiles.readManifest(work.resolve("site"));
    assertThat(site.cores(Platform.ofThisMachine()))
        .map(core -> core.version().toString())
        .containsExactly("1.11.4", "1.10.5", "1.9.8");
    assertThat(site.byVersion().versionsOf(ProviderAddress.parse("acme/one", Tool.TERRAFORM)))
        .map(Version::minor)
        .containsExactly(7L, 8L, 9L, 10L, 11L, 12L);
    variables.put("BUNDLE_CORE", "1.9.8");
    assertThat(
            run(work.resolve("site"), "sh", "-ec", ". ./activate.sh; terraform").succeeds().out())
        .contains("terraform 1.9.8");

    client(Tool.TERRAFORM, "a/prod", "get").succeeds();
    lockAsOnAMac("a/prod");
    goOffline();
    startNginx("static", url);
    Disk.delete(work.resolve("a/prod/.terraform"));
    client(Tool.TERRAFORM, "a/prod", "init", "-lockfile=readonly").succeeds();
    assertThat(text(url + "/mirror/registry.terraform.io/acme/one/index.json"))
        .contains("1.7.0")
        .doesNotContain("1.6.0");
    assertThat(snapshot(work.resolve("static")).keySet())
        .noneMatch(path -> path.contains("one_1.6.0"));
  }
}
