package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.testing.Workspace;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import okhttp3.HttpUrl;
import org.junit.jupiter.api.Test;

class DownloadLimitTest extends Workspace {
  /** With a small limit in place of 4 GiB, so that the test need not write that much. */
  @Test
  void aDownloadOfUnstatedLengthStopsAtTheLimit() throws IOException {
    server.on(
        "/endless",
        exchange -> {
          exchange.sendResponseHeaders(200, 0);
          exchange.getResponseBody().write(new byte[8 << 20]);
        });
    Environment environment = new Environment(variables, work, "Linux");
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream());
    Console console = new Console(nowhere, nowhere, environment, 0);
    HttpUrl url = Urls.parse(server.url("/endless"));
    try (Http http =
            new Http(
                environment, new NetworkSettings(false, 0, 0, Duration.ofSeconds(30)), console);
        InputStream endless = http.download(url, () -> url, 0, 2 << 20, console.transfer("test"))) {
      assertThatThrownBy(() -> endless.transferTo(nowhere))
          .hasMessageContaining("larger than the limit of 2 MiB");
    }
  }
}
