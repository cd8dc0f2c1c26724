package dev.tfbundle.site.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.BundledModules;
import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** {@code run} answers git for modules, and leaves the user's own work with git alone. */
@Tag("slow")
class OwnGitSetupIT extends ModuleWorkspace {
  private static final String URL = "https://github.com/acme/net.git";

  @BeforeEach
  void packageModule() throws IOException {
    Programs.require(Tool.TERRAFORM);
    commit("net", "v1", "main.tf", "# bundled");
    write("app/main.tf", calling("net", "git::" + URL + "?ref=main"));
    packageDirectory("app").succeeds();
  }

  private Outcome underBundle(String directory, String script) throws IOException {
    return run(
        work.resolve(directory),
        launching("run", "-bundle=" + out(), "--", "sh", "-ec", script).toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource({"net,.", ".,net", "net/deep,.."})
  void theUsersCheckoutReachesItsRealRemote(String started, String checkout) throws IOException {
    run(work, "git", "clone", "-q", URL, "net").succeeds();
    write("net/deep/main.tf", read("app/main.tf"));
    String newer = commit("net", "v2", "main.tf", "# newer");

    Outcome pulled =
        underBundle(
            started,
            "cd "
                + checkout
                + "; git pull -q; terraform -chdir=deep get >&2; git rev-parse HEAD origin/main");

    assertThat(pulled.succeeds().out().lines()).containsExactly(newer, newer);
    assertThat(read("net/deep/.terraform/modules/net/main.tf")).isEqualTo("# bundled");
  }

  @ParameterizedTest
  @CsvSource({
    "url.file:///nowhere.insteadOf," + URL,
    "url.file:///nowhere/.insteadOf,https://github.com/acme/n",
    "protocol.allow,never",
    "protocol.http.allow,never"
  })
  void theBundleAnswersWhateverTheUsersSettings(String key, String value) throws IOException {
    run(work, "git", "config", "--global", key, value).succeeds();
    goOffline();

    assertThat(underBundle("app", "terraform get >&2; git config user.name").succeeds().out())
        .isEqualTo("Test\n");

    assertThat(read("app/.terraform/modules/net/main.tf")).isEqualTo("# bundled");
  }

  @Test
  void twoThousandRepositoriesStartAndAreFetched() throws IOException {
    variables.put("GIT_SSH_COMMAND", "false");
    String stem = "ssh://git@ssh.example.test/v3/acme/infra/repo";
    write("many/main.tf", calling("net", "git::" + stem + "?ref=main"));
    run(work, "git", "config", "--global", "url.file://" + root + "/repos/net.git.insteadOf", stem)
        .succeeds();
    packageDirectory("many").succeeds();
    bundle("install", "out.zip", "site").succeeds();
    repeatItsModule("site", 2000);
    goOffline();

    write("many/main.tf", calling("net", "git::" + stem + "1999?ref=main"));

    launch("run", "-bundle=site", "--", "terraform", "-chdir=many", "get").succeeds();

    assertThat(read("many/.terraform/modules/net/main.tf")).isEqualTo("# bundled");
  }

  /** Fetching that many would take minutes, so the manifest lists one under many names. */
  private void repeatItsModule(String directory, int times) throws IOException {
    Manifest old = BundleFiles.readManifest(work.resolve(directory));
    ModulePackage one = old.modules().stored().get(0);
    GitCommit commit = one.git().get(0);
    List<ModulePackage> modules = new ArrayList<>(List.of(one));
    for (int n = 0; n < times; n++) {
      modules.add(
          new ModulePackage(
              one.address() + n,
              null,
              one.commit(),
              one.hash(),
              "",
              one.zip(),
              one.refs(),
              List.of(new GitCommit(commit.url() + n, "", commit.commit(), commit.pack())),
              false));
    }
    modules.sort(ModulePackage.ORDER);
    byte[] manifest =
        ManifestWriter.bytes(
            new Manifest(
                old.format(),
                old.tool(),
                old.layout(),
                old.platforms(),
                old.packages(),
                old.requires(),
                old.configurations(),
                null,
                old.omitted(),
                new BundledModules(modules, List.of()),
                old.serving(),
                old.code()));
    write(directory + "/" + Manifest.NAME, manifest);
    SortedMap<String, Sha256> sums =
        Sha256SumsFile.parse(read(directory + "/" + Sha256SumsFile.NAME).getBytes(UTF_8));
    sums.put(Manifest.NAME, Sha256.of(manifest));
    write(directory + "/" + Sha256SumsFile.NAME, Sha256SumsFile.render(sums));
  }
}
