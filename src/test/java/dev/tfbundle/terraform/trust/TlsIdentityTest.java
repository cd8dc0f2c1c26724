package dev.tfbundle.terraform.trust;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import okhttp3.tls.HeldCertificate;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsIdentityTest {
  @TempDir Path directory;

  private TlsIdentity read(String certificates, String key) throws IOException {
    return TlsIdentity.read(
        Files.writeString(directory.resolve("chain.pem"), certificates),
        Files.writeString(directory.resolve("key.pem"), key));
  }

  @Test
  void readsEachKindOfKeyAndFindsItsCertificate() throws IOException {
    HeldCertificate rsa = new HeldCertificate.Builder().rsa2048().build();
    HeldCertificate ec = new HeldCertificate.Builder().build();
    String both = "Bag Attributes\r\n" + ec.certificatePem() + rsa.certificatePem();
    byte[] bare =
        PrivateKeyInfo.getInstance(ec.keyPair().getPrivate().getEncoded())
            .getPrivateKey()
            .getOctets();
    String sec1 =
        ec.privateKeyPkcs8Pem()
            .replaceFirst("(?s)\n.*\n-", "\n" + Base64.getEncoder().encodeToString(bare) + "\n-")
            .replace("PRIVATE", "EC PRIVATE");
    assertThat(read(both, rsa.privateKeyPkcs1Pem()).certificate()).isEqualTo(rsa.certificate());
    assertThat(read(both, rsa.privateKeyPkcs8Pem()).keyManagers()).hasSize(1);
    assertThat(read(both, sec1).certificate()).isEqualTo(ec.certificate());
  }

  @Test
  void namesWhatIsWrong() {
    HeldCertificate held = new HeldCertificate.Builder().build();
    String other = new HeldCertificate.Builder().build().privateKeyPkcs8Pem();
    assertThatThrownBy(() -> read(held.certificatePem(), other))
        .hasMessageContaining("not the key of");
    assertThatThrownBy(
            () -> read(held.certificatePem(), other.replace("PRIVATE", "ENCRYPTED PRIVATE")))
        .hasMessageContaining("passphrase");
    assertThatThrownBy(() -> read(other, other)).hasMessageContaining("no PEM certificate");
  }
}
