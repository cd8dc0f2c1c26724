package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.TextDecoder;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The files that hold the authorities which this machine trusts. */
public final class CaCertificateFiles {
  static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END CERTIFICATE-----");
  static final List<Path> SYSTEM =
      Stream.of(
              "/etc/ssl/certs/ca-certificates.crt",
              "/etc/pki/tls/certs/ca-bundle.crt",
              "/etc/ssl/ca-bundle.pem",
              "/etc/ssl/cert.pem")
          .map(Path::of)
          .toList();

  private CaCertificateFiles() {}

  static List<Path> inCertDirectories(Environment environment) {
    return environment.get("SSL_CERT_DIR").stream()
        .flatMap(list -> Stream.of(list.split(File.pathSeparator, -1)))
        .flatMap(directory -> Disk.children(environment.resolve(directory)).stream())
        .toList();
  }

  /** The user's and the system's as one PEM text, for another program. */
  public static String pem(Environment environment) {
    List<Path> files = new ArrayList<>(environment.path("SSL_CERT_FILE").stream().toList());
    files.addAll(inCertDirectories(environment));
    files.addAll(SYSTEM);
    Set<String> certificates = new LinkedHashSet<>();
    for (Path file : files) {
      if (Files.isRegularFile(file) && Files.isReadable(file)) {
        CERTIFICATE
            .matcher(TextDecoder.read(file, Limits.DOCUMENT_BYTES))
            .results()
            .forEach(found -> certificates.add(found.group() + "\n"));
      }
    }
    return String.join("", certificates);
  }
}
