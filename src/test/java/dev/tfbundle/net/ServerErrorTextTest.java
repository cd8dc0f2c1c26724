package dev.tfbundle.net;

import static org.assertj.core.api.Assertions.assertThat;

import okhttp3.Headers;
import okio.ByteString;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServerErrorTextTest {
  @ParameterizedTest
  @CsvSource({
    "Bad Request, from the body",
    "Not found, from the body",
    "'', from the body",
    "Request Entity Too Large, from the body",
    "Repository does not allow updating assets: raw, Repository does not allow updating assets: raw"
  })
  void theStatusLineCountsWhenItSaysMoreThanItsCode(String statusText, String reason) {
    assertThat(
            ServerErrorText.of(
                new HttpResponse(
                    Urls.parse("https://example.test/"),
                    400,
                    statusText,
                    Headers.of(),
                    ByteString.encodeUtf8("from the body"))))
        .contains(reason);
  }
}
