package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.ServedWorkspace;
import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Programs;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Real proxies, each in a mount namespace where it alone can resolve the origin's name. */
@Tag("slow")
class RealProxiesIT extends ServedWorkspace {
  private int port;

  @BeforeEach
  void publish() throws IOException {
    inMountNamespace("true").succeeds();
    port = freePort();
    String origin = "origin.example.test:" + server.port();
    registry.publish("acme/one", "1.0.0");
    commit("net", "v1", "main.tf", "# net");
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    write(
        "app/main.tf",
        requiring("one", "1.0.0")
            + calling("net", "git::https://" + origin + "/git/net.git?ref=v1"));
    Path gitConfig =
        write(
            "../direct.gitconfig",
            "[url \"" + server.url("/") + "\"]\ninsteadOf = https://" + origin + "/\n");
    variables.put("GIT_CONFIG_GLOBAL", gitConfig.toString());
    packageDirectory("app", "-output=direct.zip", "-cache-dir=../direct").succeeds();
    variables.remove("GIT_CONFIG_GLOBAL");
    write("../home/.terraformrc", read("../home/.terraformrc").replace(server.host(), origin));
  }

  private void startProxy(String... command) throws IOException {
    Path hosts = write("../hosts", "127.0.0.1 origin.example.test\n");
    background(
        Stream.concat(
                Stream.of(
                    "unshare",
                    "-rm",
                    "sh",
                    "-ec",
                    "mount --bind \"$0\" /etc/hosts; exec \"$@\"",
                    hosts.toString()),
                Stream.of(command))
            .toList());
    awaitPort(port);
  }

  private void assertSameBundleThrough(String proxy) throws IOException {
    variables.put("HTTPS_PROXY", proxy);
    packageDirectory("app").succeeds();

    assertThat(out()).hasSameBinaryContentAs(work.resolve("direct.zip"));
  }

  @Test
  void anHttpProxyWithAPassword() throws IOException {
    Path config =
        write("../proxy.conf", "Listen 127.0.0.1\nPort " + port + "\nBasicAuth me sample-word\n");
    startProxy(Programs.require("tinyproxy"), "-d", "-c", config.toString());
    variables.put("HTTPS_PROXY", "http://me:wrong@127.0.0.1:" + port);
    packageDirectory("app").fails("Error");

    assertSameBundleThrough("http://me:sample-word@127.0.0.1:" + port);
  }

  @Test
  void aSocksProxy() throws IOException {
    startProxy(Programs.require("microsocks"), "-i", "127.0.0.1", "-p", Integer.toString(port));

    assertSameBundleThrough("socks5h://127.0.0.1:" + port);
  }
}
