package dev.tfbundle.pack.remotemodules;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.ServedWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Git modules from real sshd, which takes ten unfinished log-ins and is slow to finish each. */
@Tag("slow")
class RealSshIT extends ServedWorkspace {
  private int port;

  @BeforeEach
  void startSshd() throws IOException {
    String sshd = Programs.require("sshd");
    String user = System.getProperty("user.name");
    assumeTrue(
        !user.equals("root") || Files.isDirectory(Path.of("/run/sshd")), "sshd needs /run/sshd");
    port = freePort();
    for (String key : List.of("host", "open", "locked")) {
      run(
              root,
              "ssh-keygen",
              "-q",
              "-t",
              "ed25519",
              "-f",
              key,
              "-N",
              key.equals("locked") ? "sample-phrase" : "")
          .succeeds();
    }
    write("../authorized", read("../open.pub") + read("../locked.pub"));
    Path config =
        write(
            "../sshd.conf",
            """
            ListenAddress 127.0.0.1:%d
            HostKey %2$s/host
            PidFile none
            UsePAM no
            PasswordAuthentication no
            KbdInteractiveAuthentication no
            MaxStartups 10
            AuthorizedKeysFile none
            AuthorizedKeysCommand /bin/sh -c "sleep 0.3; cat %2$s/authorized"
            AuthorizedKeysCommandUser %3$s
            """
                .formatted(port, root, user));
    background(List.of(sshd, "-D", "-E", root + "/sshd.log", "-f", config.toString()));
    awaitPort(port);
    Disk.setMode(
        write(
            "../askpass",
            """
            #!/bin/sh
            cd '%s'
            mkdir asking || echo overlap >>questions
            sleep 0.2
            case $1 in *fingerprint*) echo host >>questions; echo "${ANSWER:-yes}" ;; *) echo key >>questions; echo sample-phrase ;; esac
            rmdir asking
            """
                .formatted(root)),
        true);
    variables.putAll(Map.of("SSH_ASKPASS", root + "/askpass", "SSH_ASKPASS_REQUIRE", "force"));
  }

  private void useKey(String key, String options) {
    variables.put(
        "GIT_SSH_COMMAND",
        "ssh -F none -o IdentitiesOnly=yes -o UserKnownHostsFile="
            + root
            + "/known -i "
            + root.resolve(key)
            + options);
  }

  /** Each root module has a repository of its own. */
  private void rootModules(int count) throws IOException {
    commit("net", "v1", "main.tf", "# net");
    for (int n = 0; n < count; n++) {
      Path repository =
          Files.createSymbolicLink(
              root.resolve("repos/net" + n + ".git"), root.resolve("repos/net.git"));
      write(
          "code/app" + n + "/main.tf",
          calling("net", "git::ssh://127.0.0.1:" + port + repository + "?ref=v1"));
    }
  }

  /** With a control path of the user's own, no connection is shared. */
  private String unshared() {
    return " -o ControlPath=" + root + "/unused";
  }

  @Test
  void aLockedKeyAndANewHostAreAskedAboutOnce() throws IOException {
    rootModules(3);
    useKey("locked", "");

    packageDirectory("code").succeeds();

    assertThat(read("../questions").lines()).containsExactly("host", "key");
    assertThat(read("../sshd.log").lines())
        .filteredOn(line -> line.startsWith("Accepted"))
        .hasSize(1);
    await(
        () ->
            TextDecoder.read(root.resolve("sshd.log"), 1 << 20).contains("Disconnected from user"));
  }

  @Test
  void withNoSharedConnectionTheQuestionsComeOneAtATime() throws IOException {
    rootModules(3);
    useKey("locked", unshared());

    packageDirectory("code").succeeds();

    assertThat(read("../questions").lines()).containsOnlyOnce("host").containsOnly("host", "key");
  }

  @Test
  void aRefusedHostKeyIsNotAskedAboutAgain() throws IOException {
    rootModules(3);
    useKey("open", "");
    variables.put("ANSWER", "no");

    packageDirectory("code").fails("Host key verification failed");

    assertThat(read("../questions").lines()).containsExactly("host");
  }

  @Test
  void twentyRepositoriesStayWithinTheServersLimit() throws IOException {
    rootModules(20);
    useKey("open", unshared());

    packageDirectory("code", "-parallelism=32").succeeds();

    assertThat(BundleFiles.readManifest(out()).modules().stored()).hasSize(20);
    assertThat(read("../sshd.log")).doesNotContain("MaxStartups");
  }

  @Test
  void aConnectionThatIsDroppedBeforeLogInIsTriedAgain() throws Exception {
    rootModules(1);
    useKey("open", "");
    List<Socket> others = new ArrayList<>();
    for (int n = 0; n < 10; n++) {
      others.add(new Socket("127.0.0.1", port));
    }

    CompletableFuture<Outcome> build =
        CompletableFuture.supplyAsync(() -> packageDirectory("code"));
    await(() -> TextDecoder.read(root.resolve("sshd.log"), 1 << 20).contains("MaxStartups"));
    for (Socket other : others) {
      other.close();
    }

    build.get().succeeds();
  }
}
