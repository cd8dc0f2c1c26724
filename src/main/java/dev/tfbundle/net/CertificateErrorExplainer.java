package dev.tfbundle.net;

import dev.tfbundle.support.MessageText;
import java.security.cert.CertPathBuilderException;
import java.security.cert.CertPathValidatorException;
import java.security.cert.CertificateException;
import java.security.cert.PKIXReason;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Finds the true reason why no store of authorities accepted a chain. */
final class CertificateErrorExplainer {
  private CertificateErrorExplainer() {}

  static String explain(X509Certificate[] chain, List<CertificateException> refusals) {
    if (isOutOfDate(chain[0])) {
      return outOfDate("its certificate", chain[0]);
    }
    // A store that knows the issuer has more to say than all those that do not.
    for (CertificateException refusal : refusals) {
      if (!lacksIssuer(refusal.getCause())) {
        return despiteKnownIssuer(chain, refusal);
      }
    }
    X509Certificate last = chain[chain.length - 1];
    if (chain.length == 1 && last.getIssuerX500Principal().equals(last.getSubjectX500Principal())) {
      return "its certificate is self-signed, as "
          + issuer(last)
          + ". If you trust it, save it as PEM and name the file in SSL_CERT_FILE.";
    }
    return "its certificate is issued by "
        + issuer(last)
        + ", which this machine does not trust. If that is your organisation's CA or proxy,"
        + " save its certificate as PEM and name the file in SSL_CERT_FILE. If it is an"
        + " intermediate CA, the server must send its certificate too.";
  }

  private static boolean lacksIssuer(@Nullable Throwable cause) {
    return cause instanceof CertPathBuilderException
        || (cause instanceof CertPathValidatorException invalid
            && invalid.getReason() == PKIXReason.NO_TRUST_ANCHOR);
  }

  private static String despiteKnownIssuer(X509Certificate[] chain, CertificateException refusal) {
    Throwable cause = Objects.requireNonNullElse(refusal.getCause(), refusal);
    String reason = String.valueOf(cause.getMessage());
    if (reason.startsWith("KeyUsage does not allow digital")) {
      return "its certificate's key usage lacks digitalSignature, which Java requires of a TLS"
          + " server. Have it issued again with that usage.";
    }
    if (reason.startsWith("Extended key usage")) {
      return "its certificate's extended key usage lacks serverAuth. Have it issued again for a TLS"
          + " server.";
    }
    if (reason.startsWith("signature check failed")) {
      return "a signature in its chain does not match the key of the CA that it names. If"
          + " the CA has a new key, put its new certificate in SSL_CERT_FILE.";
    }
    for (X509Certificate link : chain) {
      if (reason.startsWith("validity check failed") && isOutOfDate(link)) {
        return outOfDate(
            "the certificate of its CA "
                + MessageText.quote(link.getSubjectX500Principal().getName()),
            link);
      }
    }
    return "its certificate chain breaks a rule: "
        + MessageText.quote(reason)
        + ". Have the certificate issued again.";
  }

  private static boolean isOutOfDate(X509Certificate certificate) {
    Instant now = Instant.now();
    return now.isBefore(certificate.getNotBefore().toInstant())
        || now.isAfter(certificate.getNotAfter().toInstant());
  }

  private static String outOfDate(String what, X509Certificate certificate) {
    return what
        + ", issued by "
        + issuer(certificate)
        + ", is valid only from "
        + certificate.getNotBefore().toInstant()
        + " to "
        + certificate.getNotAfter().toInstant()
        + ". Check this machine's clock, or have the certificate renewed.";
  }

  private static String issuer(X509Certificate certificate) {
    return MessageText.quote(certificate.getIssuerX500Principal().getName());
  }
}
