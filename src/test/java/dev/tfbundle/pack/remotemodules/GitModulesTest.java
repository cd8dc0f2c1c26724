package dev.tfbundle.pack.remotemodules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GitModulesTest extends ModuleWorkspace {
  private static final String BUNDLED = "configurations/app/.terraform/modules/m/";

  private void inRepository(String script) throws IOException {
    run(root.resolve("repos/net.git"), "sh", "-ec", script).succeeds();
  }

  private void addToGitConfig(String text) throws IOException {
    write("../home/.gitconfig", read("../home/.gitconfig") + text);
  }

  private void initOffline() throws IOException {
    bundle("verify", "out.zip").succeeds();
    goOffline();
    assertThat(initFromBundle(Tool.TERRAFORM, "app", "app").succeeds().out())
        .doesNotContain("Downloading");
  }

  @Test
  void everyRefGivesTheCommitThatTerraformChecksOut() throws IOException {
    String first = commit("net", "0.4.0", "main.tf", "# one");
    commit("net", "both", "main.tf", "# two");
    String third = commit("net", "main", "main.tf", "# three");
    commit("net", "last", "main.tf", "# four");
    inRepository("git branch both " + first + "; git branch feature/x " + third);
    List<String> refs =
        List.of(
            "tags/0.4.0",
            "refs/tags/0.4.0",
            "heads/main",
            "main",
            "both",
            "both&depth=1",
            "feature/x",
            "origin/feature/x",
            "remotes/origin/both",
            "origin/HEAD",
            "HEAD",
            "main~2",
            "last%5E",
            "last~3",
            first.toUpperCase(Locale.ROOT),
            "both-1-g" + third.substring(0, 8));
    StringBuilder calls = new StringBuilder();
    for (int i = 0; i < refs.size(); i++) {
      calls.append(calling("m" + i, "git::https://github.com/acme/net.git?ref=" + refs.get(i)));
    }
    write("app/main.tf", calls.toString());
    client(Tool.TERRAFORM, "app", "get").succeeds();
    packageDirectory("app").succeeds();
    for (int i = 0; i < refs.size(); i++) {
      String path = "app/.terraform/modules/m" + i + "/main.tf";
      assertThat(Zips.text(out(), "configurations/" + path)).as(refs.get(i)).isEqualTo(read(path));
    }
    Disk.delete(work.resolve("app/.terraform"));
    initOffline();
  }

  @Test
  void aLargeFileIsFetchedOrElseGitLfsIsNamed() throws IOException {
    Programs.require("git-lfs");
    commit("net", "v0", "main.tf", "");
    inRepository("git lfs install --local; git lfs track '*.bin'");
    commit("net", "v1", "lambda.bin", "the real content");
    write("app/main.tf", calling("m", "git::file://" + root + "/repos/net.git?ref=v1"));

    Path onlyGit = Files.createDirectory(root.resolve("only-git"));
    Files.createSymbolicLink(onlyGit.resolve("git"), Path.of(Programs.require("git")));
    String path = variables.put("PATH", onlyGit.toString());
    packageDirectory("app").fails("\"lambda.bin\" is kept in Git LFS. Install git-lfs");

    variables.put("PATH", path);
    variables.put("GIT_LFS_SKIP_SMUDGE", "1");
    packageDirectory("app").succeeds();
    assertThat(Zips.text(out(), BUNDLED + "lambda.bin")).isEqualTo("the real content");
    initOffline();
  }

  @Test
  void theBuildersGitSettingsDoNotChangeTheBundle() throws IOException {
    commit("net", "v0", "shared/main.tf", "# shared\n");
    inRepository(
        "ln -s shared/main.tf main.tf; ln -s shared linked; ln -s .. shared/up; echo run >run.sh;"
            + " chmod +x run.sh; echo a >A.txt; echo b >a.txt; echo bat >x.bat; echo u"
            + " >'dev-disk-by\\x2dlabel.mount'");
    commit("net", "v1", ".gitattributes", "*.bat eol=crlf\n*.txt filter=shout\n");
    write("app/main.tf", calling("m", "github.com/acme/net?ref=v1"));
    assertThat(packageDirectory("app", "-output=plain.zip", "-cache-dir=other").succeeds().err())
        .contains("the link \"shared/up\" leads");

    write("../attributes", "* text eol=crlf\n");
    addToGitConfig(
        "[core]\n"
            + "symlinks = false\n"
            + "fileMode = false\n"
            + "autocrlf = true\n"
            + "ignoreCase = true\n"
            + "attributesFile = "
            + root
            + "/attributes\n[filter \"shout\"]\nsmudge = tr a-z A-Z\n");
    packageDirectory("app").succeeds();

    assertThat(out()).hasSameBinaryContentAs(work.resolve("plain.zip"));
    Map<String, String> expected =
        Map.of(
            "main.tf",
            "# shared\n",
            "linked/main.tf",
            "# shared\n",
            "A.txt",
            "a\n",
            "a.txt",
            "b\n",
            "x.bat",
            "bat\r\n",
            "dev-disk-by\\x2dlabel.mount",
            "u\n");
    for (Map.Entry<String, String> file : expected.entrySet()) {
      assertThat(Zips.read(out()).keySet()).contains(BUNDLED + file.getKey());
      assertThat(Zips.text(out(), BUNDLED + file.getKey())).isEqualTo(file.getValue());
    }
    assertThat(Zips.read(out()).get(BUNDLED + "run.sh").mode()).isEqualTo(0100755);
    initOffline();
  }

  @Test
  void gitIsGivenTheUsersAuthorityUnlessItHasItsOwn() throws IOException {
    commit("net", "v1", "main.tf", "");
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    variables.remove("GIT_SSL_CAINFO");
    write("app/main.tf", calling("m", "git::" + server.url("/git/net.git?ref=v1")));
    packageDirectory("app").succeeds();

    addToGitConfig("[http]\nsslCAInfo = " + root + "/missing.pem\n");
    packageDirectory("app").fails("git ls-remote failed");
    initOffline();
  }

  @Test
  void aSubmoduleCannotNameARepositoryOfThisMachine() throws IOException {
    String secret = commit("private", "v1", "key", "s3cr3t");
    commit(
        "net",
        "v0",
        ".gitmodules",
        "[submodule \"in\"]\npath = in\nurl = " + root + "/repos/private.git\n");
    inRepository("git update-index --add --cacheinfo 160000," + secret + ",in; git commit -m in");
    write("app/main.tf", calling("m", "github.com/acme/net"));
    packageDirectory("app").fails("git submodule failed for \"in\"", "'file' not allowed");
    write("app/main.tf", calling("m", "git::file://" + root + "/repos/net.git"));
    packageDirectory("app", "-offline")
        .fails("git submodule failed for \"in\"", "'file' not allowed");
  }
}
