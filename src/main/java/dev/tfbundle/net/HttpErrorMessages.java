package dev.tfbundle.net;

import java.util.Optional;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/** Words a status that the caller cannot use. */
final class HttpErrorMessages {
  private static final Pattern MAY_MEAN_CREDENTIALS =
      Pattern.compile(
          "(?i)token|credential|auth|log ?in|sign ?in|password|permission|forbidden|denied");

  private HttpErrorMessages() {}

  static HttpStatusFailure of(HttpUrl first, HttpResponse reply, RequestCredentials access) {
    return new HttpStatusFailure(
        reply.status(),
        Urls.show(reply.url())
            + " answered "
            + ServerErrorText.withStatus(reply)
            + "."
            + aboutCredentials(first, reply, access));
  }

  private static String aboutCredentials(
      HttpUrl first, HttpResponse reply, RequestCredentials access) {
    // nginx finishes the handshake, and only then says that it wanted a certificate.
    if (reply.status() == 400 && reply.body().utf8().contains("SSL certificate")) {
      return " It wants a client certificate. " + ClientCertificate.advice();
    }
    if (reply.status() != 401 && reply.status() != 403) {
      return "";
    }
    HttpUrl hop = reply.url();
    boolean sent = hop.isHttps() && access.authorization(first, hop).isPresent();
    Optional<String> reason = ServerErrorText.of(reply);
    // A 403 has many causes, so the server's own word for it comes before any guess.
    if (reply.status() == 403
        && reason.isPresent()
        && reply.headers().get("WWW-Authenticate") == null) {
      if (!MAY_MEAN_CREDENTIALS.matcher(reason.get()).find()) {
        return "";
      }
      if (!hop.isHttps()) {
        return " Credentials are never sent over plain HTTP.";
      }
      return (sent
              ? " Credentials were sent. If it needs others: "
              : " No credentials were sent. If it needs some: ")
          + access.advice(first, hop);
    }
    String cause;
    if (!hop.isHttps()) {
      cause = " wants credentials, which are never sent over plain HTTP. Serve it over HTTPS. ";
    } else if (sent) {
      cause = " refused the credentials that were sent. ";
    } else if (access.authorization(first, first).isPresent()) {
      cause =
          " wants credentials, and those for "
              + Urls.authority(first)
              + " do not follow a redirect to it. ";
    } else {
      cause = " wants credentials, and none were found. ";
    }
    return " " + Urls.authority(hop) + cause + access.advice(first, hop);
  }
}
