package dev.tfbundle.testing;

import java.util.List;
import javax.net.ssl.SSLContext;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;

/** A certificate authority for this run, and a server certificate from it. */
public final class TestAuthority {
  public static final String NAME = "Sample Test Authority";

  private static final HeldCertificate ROOT =
      new HeldCertificate.Builder().commonName(NAME).certificateAuthority(0).build();
  private static final HeldCertificate SERVER = serverCertificate();

  // Shared, since making one takes longer than many a test.
  private static final SSLContext SERVER_CONTEXT =
      new HandshakeCertificates.Builder().heldCertificate(SERVER).build().sslContext();

  private TestAuthority() {}

  private static HeldCertificate serverCertificate() {
    HeldCertificate.Builder builder =
        new HeldCertificate.Builder().commonName("sample server").signedBy(ROOT);
    // The public names are only ever reached through TestProxy, which leads to loopback.
    List.of(
            "localhost",
            "127.0.0.1",
            "*.example.test",
            "app.reg.example.test",
            "registry.terraform.io",
            "releases.hashicorp.com",
            "www.hashicorp.com",
            "get.opentofu.org",
            "s3.amazonaws.com",
            "s3-eu-west-1.amazonaws.com",
            "s3.eu-west-1.amazonaws.com",
            "registry-1.docker.io",
            "github.com")
        .forEach(builder::addSubjectAlternativeName);
    return builder.build();
  }

  public static String rootPem() {
    return ROOT.certificatePem();
  }

  public static String serverPem() {
    return SERVER.certificatePem() + SERVER.privateKeyPkcs8Pem();
  }

  static SSLContext serverContext() {
    return SERVER_CONTEXT;
  }
}
