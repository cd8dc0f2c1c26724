package dev.tfbundle.site.run;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("server")
class RefusingProxyTest {
  @ParameterizedTest
  @CsvSource({
    "CONNECT a.example.test:443 HTTP/1.1,a.example.test",
    "CONNECT a.example.test:8443 HTTP/1.1,a.example.test:8443",
    "GET http://me:secret@a.example.test/x?token=secret HTTP/1.1,a.example.test",
    "GET http://a.example.test?token=secret HTTP/1.1,a.example.test",
    "GET /path HTTP/1.1,",
    "nonsense,"
  })
  void onlyTheHostIsNoted(String request, String host) {
    assertThat(RefusingProxy.hostIn(request)).isEqualTo(Optional.ofNullable(host));
  }
}
