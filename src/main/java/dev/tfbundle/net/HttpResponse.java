package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.json.Json;
import java.util.regex.Pattern;
import okhttp3.Headers;
import okhttp3.HttpUrl;
import okio.ByteString;

/**
 * A whole response. {@code url} is where it came from after any redirects, and {@code statusText}
 * what follows the code in the status line.
 */
public record HttpResponse(
    HttpUrl url, int status, String statusText, Headers headers, ByteString body) {
  static final int SNIFFED_BYTES = 512;

  private static final Pattern HTML =
      Pattern.compile(
          "(?is)\\W{0,3}\\s*<(?:!doctype\\s+html|html|head|body|meta|script|title|form|!--)");

  /** Field names match in any case, because servers are only ever tried against Go clients. */
  public Json json() {
    return Json.parse(data("JSON").toByteArray(), "The reply from " + Urls.show(url)).inAnyCase();
  }

  /** The body, unless a web page came in place of what was {@code expected}. */
  public ByteString data(String expected) {
    refuseWebPage(url, body.substring(0, Math.min(body.size(), SNIFFED_BYTES)), expected);
    return body;
  }

  static void refuseWebPage(HttpUrl url, ByteString start, String expected) {
    if (HTML.matcher(start.utf8()).lookingAt()) {
      throw new Failure(
          Urls.show(url)
              + " sent an HTML page in place of "
              + expected
              + ". That is usually the login page of a proxy or of single sign-on: supply"
              + " credentials, or have the host let through.");
    }
  }
}
