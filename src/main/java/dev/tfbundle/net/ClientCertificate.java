package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.trust.TlsIdentity;
import java.nio.file.Path;
import java.util.Optional;
import javax.net.ssl.KeyManager;

/** The PEM files that identify the user to a server that asks for a certificate. */
public record ClientCertificate(Path certificate, Path key) {
  static final String CERTIFICATE = "BUNDLE_CLIENT_CERT";
  static final String KEY = "BUNDLE_CLIENT_KEY";

  public static Optional<ClientCertificate> of(Environment environment) {
    Optional<Path> certificate = environment.path(CERTIFICATE);
    if (certificate.isEmpty() && environment.get(KEY).isPresent()) {
      throw new Failure(KEY + " is set, and " + CERTIFICATE + " is not. Name the certificate too.");
    }
    return certificate.map(file -> new ClientCertificate(file, environment.path(KEY).orElse(file)));
  }

  KeyManager[] keyManagers() {
    try {
      return TlsIdentity.read(certificate, key).keyManagers();
    } catch (Failure failure) {
      throw failure.about(CERTIFICATE);
    }
  }

  static String advice() {
    return "Name one that it accepts in " + CERTIFICATE + " and " + KEY + ".";
  }
}
