package dev.tfbundle.net.ssh;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SshDestinationTest {
  @ParameterizedTest
  @CsvSource({
    "ssh://git@host/a, -- git@host",
    "ssh://host:2222/a:b, -p 2222 -- host",
    "git+ssh://[::1]:22/a, -p 22 -- ::1",
    "git@host:a/b.git, -- git@host",
    "https://host/a,",
    "file:///a,",
    "/a/b:c,",
    "c:/a,",
    "codecommit::eu-west-1://a,"
  })
  void onlyAnSshUrlNamesAServer(String url, String arguments) {
    assertThat(
            SshDestination.of(url).map(server -> String.join(" ", server.arguments())).orElse(null))
        .isEqualTo(arguments);
  }
}
