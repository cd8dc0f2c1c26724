package dev.tfbundle.site.server;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.tfbundle.site.ServedWorkspace;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * What a server meets over months: cleaners of /tmp, proxies, several bundles and greedy clients.
 */
@Tag("slow")
class LongRunningServerIT extends ServedWorkspace {
  private static final String URL = "git::https://github.com/acme/net.git";

  private void packageNet(String zip, String ref, String content) throws IOException {
    commit("net", "v1", "main.tf", content);
    write("app/main.tf", calling("net", URL + ref));
    packageDirectory("app", "-output=" + zip).succeeds();
  }

  private String fetched(String ref) throws IOException {
    Disk.delete(work.resolve("app/.terraform"));
    write("app/main.tf", calling("net", URL + ref));
    client(Tool.TERRAFORM, "app", "get").succeeds();
    return read("app/.terraform/modules/net/main.tf");
  }

  @Test
  void itRecoversFromACleanerAndIsUnhealthyWhileItCannot() throws IOException {
    packageNet("out.zip", "?ref=v1", "# net");
    Path temporary = Files.createDirectory(root.resolve("tmp"));
    variables.put("TMPDIR", temporary.toString());
    String url = serve("out.zip");
    variables.remove("TMPDIR");
    assertThat(fetched("?ref=v1")).isEqualTo("# net");

    Disk.delete(temporary);
    Files.createFile(temporary);
    assertThat(get(url + "/healthz").getResponseCode()).isEqualTo(500);

    Files.delete(temporary);
    assertThat(fetched("?ref=v1")).isEqualTo("# net");
    assertThat(text(url + "/healthz")).isEqualTo("ok\n");
  }

  @Test
  void servingTwoBundlesAndInstallingThemAgreeOnABranch() throws IOException {
    packageNet("a.zip", "", "# earlier");
    packageNet("b.zip", "?ref=main", "# later");
    bundle("install", "a.zip", "site").succeeds();
    bundle("install", "b.zip", "site").succeeds();

    for (String[] bundles : new String[][] {{"a.zip", "b.zip"}, {"site"}}) {
      serve(bundles);
      assertThat(List.of(fetched(""), fetched("?ref=main"))).containsOnly("# later");
    }
  }

  @Test
  void aProxyIsNotUsedForLoopbackAndTheSetUpTurnsOffTheUpdateCheck() throws IOException {
    packageNet("out.zip", "?ref=v1", "# net");
    String url = serve("out.zip");
    variables.remove("NO_PROXY");
    variables.put("http_proxy", "http://127.0.0.1:1");

    assertThat(fetched("?ref=v1")).isEqualTo("# net");
    assertThat(text(url + "/")).contains("NO_PROXY");
    assertThat(text(url + "/client/cli.tfrc")).contains("\ndisable_checkpoint = true\n");
  }

  @Test
  void oneClientCannotHoldEveryThread() throws IOException {
    packageNet("out.zip", "?ref=v1", "# net");
    URI url = URI.create(serve("out.zip"));
    List<Socket> held = new ArrayList<>();
    try {
      for (int i = 0; i < 3 * ServerLimits.STATED.atOnce(); i++) {
        held.add(new Socket(url.getHost(), url.getPort(), InetAddress.getByName("127.0.0.2"), 0));
        held.get(i).getOutputStream().write("GET /healthz HTTP/1.1\r\n".getBytes(UTF_8));
      }

      assertThat(text(url + "/healthz")).isEqualTo("ok\n");

      // In one queue for all, these would have had their turn, and been dropped, before that
      // answer.
      Socket waiting = held.get(2 * ServerLimits.STATED.atOnce() - 1);
      waiting.getOutputStream().write("Connection: close\r\n\r\n".getBytes(UTF_8));
      assertThat(new String(waiting.getInputStream().readAllBytes(), UTF_8)).endsWith("ok\n");
    } finally {
      for (Socket socket : held) {
        socket.close();
      }
    }
  }
}
