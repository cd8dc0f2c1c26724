package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLPeerUnverifiedException;
import okhttp3.HttpUrl;

/** Words the TLS failures that another try would not fix. */
final class TlsErrorExplainer {
  private TlsErrorExplainer() {}

  static Optional<Failure> explain(HttpUrl url, IOException error) {
    String host = Urls.authority(url);
    if (error instanceof SSLPeerUnverifiedException) {
      return Optional.of(
          new Failure("Cannot trust " + host + ": " + wrongName(Failure.reason(error)), error));
    }
    for (Throwable cause = error; cause != null; cause = cause.getCause()) {
      if (cause instanceof CompositeTrustManager.Untrusted) {
        return Optional.of(new Failure("Cannot trust " + host + ": " + cause.getMessage(), error));
      }
    }
    if (!(error instanceof SSLException)) {
      return Optional.empty();
    }
    return handshake(Failure.reason(error))
        .map(reason -> new Failure("Cannot set up TLS with " + host + ": " + reason, error));
  }

  private static String wrongName(String message) {
    Matcher names = Pattern.compile("subjectAltNames: \\[(.*)]").matcher(message);
    boolean listed = names.find();
    if (listed && names.group(1).isEmpty()) {
      return "its certificate lists no subject alternative name, and a common name does not count."
          + " Have it issued again with the host's name.";
    }
    return "its certificate is for another host name"
        + (listed ? " (" + MessageText.quote(names.group(1)) + ")" : "")
        + ". Check the name, and any proxy on the way.";
  }

  private static Optional<String> handshake(String message) {
    if (message.matches("(?is).*unrecognized (SSL message|record version).*")) {
      return Optional.of("it does not answer in TLS. Check the port, which may serve plain HTTP.");
    }
    if (message.matches("(?s).*(protocol_version|protocol version).*")) {
      return Optional.of("it offers neither TLS 1.2 nor TLS 1.3. Have one of them turned on.");
    }
    if (message.matches(
        "(?s).*(certificate_(required|unknown|expired|revoked)|bad_certificate|unknown_ca).*")) {
      return Optional.of("it wants a client certificate. " + ClientCertificate.advice());
    }
    if (message.contains("unrecognized_name")) {
      return Optional.of("it serves no site of that name. Check the host name.");
    }
    if (message.matches("(?s).*(handshake_failure|insufficient_security).*")) {
      return Optional.of(
          "it refused the handshake. It shares no cipher with this Java, or it wants a client"
              + " certificate. The server's log will say which.");
    }
    return Optional.empty();
  }
}
