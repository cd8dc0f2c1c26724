package dev.tfbundle.site.test;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.estate.ModuleWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.TestProxy;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** Origins that stay up, under names that only a proxy or an SSH command leads to. */
abstract class OriginsWorkspace extends ModuleWorkspace {
  private TestProxy proxy;

  @BeforeEach
  void publishOrigins() throws IOException {
    proxy = new TestProxy(server.port(), "me:proxy-password");
    String url = "http://me:proxy-password@" + proxy.address();
    variables.put("HTTPS_PROXY", url);
    write(
        "../home/.terraformrc",
        read("../home/.terraformrc").replace(server.host(), "registry.example.test"));
    write(
        "../home/.gitconfig",
        read("../home/.gitconfig")
            + "[http \"https://git.example.test\"]\nproxy = "
            + url
            + "\n[http]\nproxyAuthMethod = basic\n");
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    Path ssh =
        write(
            "../ssh",
            "#!/bin/sh\nfor last; do :; done\necho \"$last\" >>"
                + root
                + "/ssh.log\nexec sh -c \"$last\"\n");
    Disk.setMode(ssh, true);
    variables.put("GIT_SSH_COMMAND", ssh.toString());

    registry.publish("acme/one", "1.0.0");
    registry.publish("acme/two", "1.0.0");
    publishModuleZip("vpc", "1.0.0", Zips.file("main.tf", ""));
    commit("net", "v1", "main.tf", "");
    commit("secure", "v1", "main.tf", "");
    commit("mirrored", "v1", "main.tf", "");
    server.files().put("/a.zip", Zips.of(Zips.file("main.tf", "")));
  }

  @AfterEach
  void stopProxy() throws IOException {
    proxy.close();
  }

  /** Code that needs one more thing of each kind, by the text that names it. */
  Map<String, String> needs() {
    Map<String, String> needs = new LinkedHashMap<>();
    needs.put("acme/two", requiring("two", "1.0.0"));
    needs.put("acme/vpc/aws", calling("vpc", "acme/vpc/aws", "1.0.0"));
    needs.put("git/net.git", calling("net", "git::https://git.example.test/git/net.git?ref=v1"));
    needs.put(
        "secure.git",
        calling("secure", "git::ssh://git@ssh.example.test" + root + "/repos/secure.git?ref=v1"));
    needs.put("mirrored.git", calling("mirrored", "github.com/acme/mirrored?ref=v1"));
    needs.put("a.zip", calling("archive", "https://files.example.test/a.zip"));
    return needs;
  }

  void forgetRequests() throws IOException {
    server.forgetRequests();
    Files.deleteIfExists(root.resolve("ssh.log"));
  }

  void assertNoOriginWasAsked() {
    assertThat(server.requests(".*")).isEmpty();
    assertThat(root.resolve("ssh.log")).doesNotExist();
  }

  /** The command's own output goes to a file, since it inherits the streams. */
  Outcome offline(String bundle, String script, String... flags) {
    return bundle(
        Stream.of(
                List.of("run", "-offline", "-bundle=" + bundle),
                List.of(flags),
                List.of("--", "sh", "-c", "exec >" + root + "/command.log 2>&1; " + script))
            .flatMap(List::stream)
            .toArray(String[]::new));
  }
}
