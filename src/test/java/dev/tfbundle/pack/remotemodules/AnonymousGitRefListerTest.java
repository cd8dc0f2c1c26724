package dev.tfbundle.pack.remotemodules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class AnonymousGitRefListerTest extends ModuleWorkspace {
  private final List<String> askers = new CopyOnWriteArrayList<>();
  private boolean answersOnlyGit;

  @BeforeEach
  void serveRepository() throws IOException {
    commit("net", "v1", "main.tf", "# one");
    write("../home/.gitconfig", "[user]\nname = Test\nemail = test@example.test\n");
    GitBackend git = new GitBackend(root.resolve("repos"), "/git");
    server.on(
        "/git/.*",
        exchange -> {
          String asker = TestServer.header(exchange, "User-Agent").replaceFirst("/.*", "");
          askers.add(asker);
          if (answersOnlyGit && !asker.equals("git")) {
            TestServer.reply(exchange, 401, "");
          } else {
            git.handle(exchange);
          }
        });
    write(
        "app/main.tf",
        calling("tag", "git::" + server.url("/git/net.git?ref=v1"))
            + calling("head", "git::" + server.url("/git/net.git")));
  }

  @Test
  void aWarmBuildAsksOnceWithoutGitAndSeesAMovedTag() throws IOException {
    packageDirectory("app").succeeds();
    askers.clear();

    packageDirectory("app").succeeds();
    assertThat(askers).containsExactly("terraform-bundle");

    String moved = commit("net", "v1", "main.tf", "# two");
    packageDirectory("app").succeeds();
    assertThat(BundleFiles.readManifest(out()).modules().stored())
        .map(ModulePackage::commit)
        .containsExactly(moved);
  }

  @Test
  void gitGivesTheSameBundleAfterARefusalOrWithSettingsOfItsOwn() throws IOException {
    packageDirectory("app", "-output=direct.zip").succeeds();
    answersOnlyGit = true;

    packageDirectory("app", "-cache-dir=../refused").succeeds();
    assertThat(out()).hasSameBinaryContentAs(work.resolve("direct.zip"));

    askers.clear();
    write("../home/.gitconfig", "[http]\nextraHeader = X-Team: a\n");
    packageDirectory("app", "-cache-dir=../own").succeeds();
    assertThat(askers).containsOnly("git");
    assertThat(out()).hasSameBinaryContentAs(work.resolve("direct.zip"));
  }
}
