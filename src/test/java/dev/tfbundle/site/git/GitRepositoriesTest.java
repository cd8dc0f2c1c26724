package dev.tfbundle.site.git;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.GitCommit;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class GitRepositoriesTest extends ModuleWorkspace {
  private static final String NET = "git::https://github.com/acme/net.git";
  private static final String SSH = "ssh://git@git.example.test/acme/";
  private GitSite site;

  @AfterEach
  void closeSite() throws IOException {
    if (site != null) {
      site.close();
    }
  }

  private void bundleSources(String zip, String... sources) throws IOException {
    calls(sources);
    packageDirectory("app", "-output=" + zip).succeeds();
  }

  private void calls(String... sources) throws IOException {
    StringBuilder calls = new StringBuilder();
    for (int i = 0; i < sources.length; i++) {
      calls.append(calling("m" + i, sources[i]));
    }
    write("app/main.tf", calls.toString());
    Disk.delete(work.resolve("app/.terraform"));
  }

  /** From here on, git knows the site's rules alone, and "ssh" only notes where it was sent. */
  private void serve(String... bundles) throws IOException {
    Console console =
        new Console(System.out, System.err, new Environment(variables, work, "Linux"), 0);
    site =
        new GitSite(
            BundleSet.open(
                Stream.of(bundles).map(work::resolve).toList(),
                new Verifier.Demands(Optional.empty(), false),
                new SignatureVerifier(trustedKeys, console)));
    write("../home/.gitconfig", "[transfer]\nfsckObjects = true\n");
    variables.put(
        "GIT_SSH_COMMAND", "sh " + write("ssh.sh", "echo \"$*\" >>" + work + "/ssh.log; exit 1\n"));
    variables.put("GIT_CONFIG_COUNT", "1");
    variables.put("GIT_CONFIG_KEY_0", "include.path");
    variables.put(
        "GIT_CONFIG_VALUE_0",
        write("bundle.gitconfig", site.repositories.config(site.url())).toString());
  }

  private Outcome sh(String directory, String script) throws IOException {
    return run(work.resolve(directory), "sh", "-ec", script);
  }

  private List<String> checkedOut() throws IOException {
    return sh("app/.terraform/modules", "for m in m[0-9]; do git -C $m rev-parse HEAD; done")
        .succeeds()
        .out()
        .lines()
        .toList();
  }

  @Test
  void bothClientsGetTheOriginalCommits() throws IOException {
    String first = commit("net", "v1", "sub/main.tf", "# one");
    String pinned = commit("net", "v2", "main.tf", "# two");
    String branched = commit("net", "v3", "main.tf", "# three");
    String last = commit("net", "v4", "main.tf", "# four");
    String tag =
        sh("../repos/net.git", "git branch feature/x v3^{}; git tag light v3^{}; git rev-parse v1")
            .succeeds()
            .out();
    bundleSources(
        "out.zip",
        "github.com/acme/net//sub?ref=v1",
        NET + "?ref=v1&depth=1",
        NET + "?ref=" + pinned,
        NET + "?ref=" + pinned.substring(0, 8),
        NET + "?ref=feature/x",
        "git@git.example.test:acme/net.git?ref=light",
        NET,
        NET + "?depth=1");
    goOffline();
    serve("out.zip");

    for (Tool tool : Tool.values()) {
      Disk.delete(work.resolve("app/.terraform"));
      client(tool, "app", "get").succeeds();
      assertThat(checkedOut())
          .containsExactly(first, first, pinned, pinned, branched, branched, last, last);
    }
    assertThat(site.repositories.warnings()).isEmpty();
    assertThat(
            sh(
                    "",
                    "git -c protocol.version=0 clone -q https://github.com/acme/net a; cd a; git"
                        + " fsck --strict >&2; git pull -q; git rev-parse v1 origin/main")
                .succeeds()
                .out())
        .isEqualTo(tag + last + "\n");
    assertThat(
            sh(
                    "",
                    "git clone -q --depth 1 ssh://git@github.com/acme/net.git b; cd b;"
                        + " git fetch -q --depth 1 origin "
                        + pinned
                        + "; git show FETCH_HEAD:main.tf")
                .succeeds()
                .out())
        .isEqualTo("# two");

    site.isStatic = true;
    calls(NET + "?ref=v1", NET + "?ref=" + pinned, NET);
    client(Tool.TERRAFORM, "app", "get").succeeds();
    assertThat(checkedOut()).containsExactly(first, pinned, last);
    calls(NET + "?ref=v1&depth=1");
    client(Tool.TERRAFORM, "app", "get").fails("Failed to download module");
  }

  @Test
  void submodulesComeFromTheSiteToo() throws IOException {
    String inner = commit("inner", "v1", "file", "pinned");
    commit("inner", "v2", "file", "later");
    commit(
        "net",
        "v0",
        ".gitmodules",
        "[submodule \"a\"]\npath = a\nurl = ../inner.git\n[submodule \"b\"]\npath = b\nurl = "
            + SSH
            + "inner\n");
    sh(
            "../repos/net.git",
            "for p in a b; do git update-index --add --cacheinfo 160000,"
                + inner
                + ",$p; done; git commit -qm in; git tag v1")
        .succeeds();
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    write(
        "../home/.gitconfig",
        read("../home/.gitconfig").replace("file://" + root + "/repos/", server.url("/git/")));
    bundleSources("out.zip", NET + "?ref=v1", NET + "?ref=v1&depth=1");
    goOffline();
    serve("out.zip");

    client(Tool.TERRAFORM, "app", "get").succeeds();
    for (String path : List.of("m0/a", "m0/b", "m1/a", "m1/b")) {
      assertThat(read("app/.terraform/modules/" + path + "/file")).isEqualTo("pinned");
    }
  }

  @Test
  void whatIsNotBundledFailsAndIsNeverAnotherCommit() throws IOException {
    commit("net", "v1", "main.tf", "# one");
    commit("net", "v2", "main.tf", "# two");
    server.files().put("/a.zip", Zips.of(Zips.file("main.tf", "")));
    bundleSources("out.zip", NET + "?ref=v2", NET + "?ref=v2~1", server.url("/a.zip"));
    goOffline();
    serve("out.zip");

    assertThat(site.repositories.warnings())
        .hasSize(2)
        .anyMatch(remark -> remark.contains("\"v2~1\""))
        .anyMatch(remark -> remark.contains("/a.zip"));
    for (String source : List.of(NET, NET + "?depth=1")) {
      calls(source);
      client(Tool.TERRAFORM, "app", "get", "-no-color")
          .fails("lacks this repository's default branch");
    }
    for (String ref : List.of("v1", "main", "v2~1")) {
      calls(NET + "?ref=" + ref);
      client(Tool.TERRAFORM, "app", "get").fails("Failed to download module");
    }
  }

  @Test
  void theLaterBundleDecidesEverySpellingOfARef() throws IOException {
    commit("net", "v1", "main.tf", "# one");
    bundleSources("old.zip", NET, NET + "?ref=tags/v1");
    String moved = commit("net", "v1", "main.tf", "# two");
    variables.put("HOME", Files.createDirectory(root.resolve("later")).toString());
    sh("", "cp ../home/.gitconfig ../home/.terraformrc ../later").succeeds();
    bundleSources("new.zip", NET + "?ref=main", NET + "?ref=v1");
    variables.put("HOME", root.resolve("home").toString());
    goOffline();
    serve("old.zip", "new.zip");

    calls(NET, NET + "?ref=main", NET + "?depth=1", NET + "?ref=v1", NET + "?ref=tags/v1");
    client(Tool.TERRAFORM, "app", "get").succeeds();
    assertThat(checkedOut()).hasSize(5).containsOnly(moved);
    assertThat(site.repositories.warnings()).isEmpty();
  }

  @Test
  void pushesAndOtherRepositoriesGoToTheirOwnHosts() throws IOException {
    commit("vpc", "v1", "main.tf", "");
    String extra = commit("vpc-extra", "v1", "main.tf", "# extra");
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    String https = server.url("/git/vpc");
    bundleSources("out.zip", "git::" + https, "git::" + SSH + "vpc");
    Disk.delete(root.resolve("repos/vpc.git"));
    serve("out.zip");
    List<GitInsteadOfRule> settings = site.repositories.rules(site.url());
    variables.put("GIT_CONFIG_COUNT", Integer.toString(settings.size()));
    for (int i = 0; i < settings.size(); i++) {
      variables.put("GIT_CONFIG_KEY_" + i, settings.get(i).key());
      variables.put("GIT_CONFIG_VALUE_" + i, settings.get(i).prefix());
    }

    assertThat(
            sh("", "git clone -q " + https + "-extra extra; git -C extra rev-parse HEAD")
                .succeeds()
                .out())
        .contains(extra);
    assertThat(
            sh("", "git clone -q " + https + " web; git -C web remote get-url --push origin")
                .succeeds()
                .out())
        .isEqualTo(https + "\n");
    variables.put("GIT_SSH_VARIANT", "simple");
    sh("", "git clone -q " + SSH + "vpc-extra").endsWith(128, "Could not read from remote");
    sh("", "git clone -q " + SSH + "vpc; git -C vpc push")
        .endsWith(128, "Could not read from remote");
    assertThat(read("ssh.log").lines())
        .containsExactly(
            "git@git.example.test git-upload-pack '/acme/vpc-extra'",
            "git@git.example.test git-receive-pack '/acme/vpc'");
    sh("", "git clone -q " + SSH + "vpc.github.io").endsWith(128, "is not in the bundle");
  }

  @Test
  void aChangedPackIsNeverSent() throws IOException {
    commit("net", "v1", "main.tf", "");
    bundleSources("out.zip", NET + "?ref=v1");
    Zips.extract(out(), work.resolve("site"));
    serve("site");
    write("site/" + site.library.modules().iterator().next().git().get(0).pack().path(), "changed");

    assertThat(sh("", "git ls-remote https://github.com/acme/net.git").succeeds().out())
        .contains("refs/tags/v1^{}");
    sh("", "git clone https://github.com/acme/net.git").endsWith(128, "500");
  }

  @Test
  void aRemoteHelpersUrlIsRewrittenAndOddTextStaysText() throws IOException {
    String odd = "codecommit::eu-west-1://a\"]b\\c #;=d";
    GitRemoteUrl spelling = new GitRemoteUrl(odd);
    write(
        "rules",
        new GitUrlRewriteRules(
                List.of(new GitUrlRewriteRules.Urls(List.of(spelling), List.of())),
                "http://127.0.0.1:1")
            .file());
    assertThat(
            run(
                    work,
                    Programs.require("git"),
                    "-c",
                    "include.path=" + work.resolve("rules"),
                    "ls-remote",
                    "--get-url",
                    odd)
                .succeeds()
                .out())
        .isEqualTo("http://127.0.0.1:1/" + spelling.path() + "\n");
  }

  @Test
  void whatGitCannotCarryIsNamed() {
    String id = "a".repeat(40);
    List<GitCommit> objects =
        List.of(
            new GitCommit(
                "u", "", id, new StoredModuleFile(StoredModuleFile.Kind.PACK, Sha256.of(""), 0)));
    assertThat(whyNot(NET, id, objects, false)).isEmpty();
    assertThat(whyNot(NET, id, objects, true)).get().asString().contains("LFS");
    assertThat(whyNot(NET, id, List.of(), false)).get().asString().contains("format 1");
    assertThat(whyNot("file:///srv/m", id, List.of(), false)).get().asString().contains("a path");
    assertThat(whyNot(NET + "\n[core]", id, objects, false)).get().asString().contains("git rule");
  }

  private static Optional<String> whyNot(
      String address, String commit, List<GitCommit> objects, boolean usesLfs) {
    return ServedGitRepositories.whyNotServable(
        new ModulePackage(
            address, null, commit, "h1:", "", null, new TreeMap<>(), objects, usesLfs),
        commit);
  }

  @Test
  void anSshSourceIsAlsoServedAsTerragruntGivesItToGit() throws IOException {
    String commit = commit("net", "v1", "main.tf", "# one");
    write("app/terragrunt.hcl", "terraform {\n  source = \"" + SSH + "net.git?ref=v1\"\n}\n");
    packageDirectory("app").succeeds();
    goOffline();
    serve("out.zip");

    for (String url : List.of(SSH + "net.git", "git@git.example.test:acme/net.git")) {
      assertThat(sh("", "git ls-remote " + url + " 'v1^{}'").succeeds().out()).startsWith(commit);
    }
    assertThat(work.resolve("ssh.log")).doesNotExist();
  }
}
