package dev.tfbundle.terraform.trust;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SavedPemTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource({
    "UTF-8,true",
    "UTF-16LE,true",
    "UTF-16BE,true",
    "UTF-16LE,false",
    "windows-1252,false"
  })
  void aCertificateAndItsKeyAreReadAsWindowsSavesThem(String encoding, boolean marked)
      throws IOException {
    HeldCertificate held = new HeldCertificate.Builder().build();
    String pem =
        (marked ? "\uFEFF" : "")
            + "friendlyName: Zoë\n"
            + held.certificatePem()
            + held.privateKeyPkcs8Pem();
    Path file =
        Files.writeString(
            directory.resolve("a.pem"), pem.replace("\n", "\r\n"), Charset.forName(encoding));
    assertThat(TlsIdentity.read(file, file).certificate()).isEqualTo(held.certificate());
  }
}
