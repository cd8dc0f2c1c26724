package dev.tfbundle.net;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.testing.Programs;
import dev.tfbundle.testing.Workspace;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.cert.X509Certificate;
import java.util.Map;
import java.util.concurrent.FutureTask;
import okhttp3.tls.Certificates;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TlsFaultsTest extends Workspace {
  private void openssl(String arguments) throws IOException {
    Programs.require("openssl");
    run(work, ("openssl " + arguments).split(" ", -1)).succeeds();
  }

  @ParameterizedTest
  @CsvSource({
    "keyUsage=keyEncipherment,key usage lacks digitalSignature",
    "extendedKeyUsage=clientAuth,lacks serverAuth",
    "1.2.3.4=DER:05:00,''"
  })
  void aTrustedAuthorityIsNotBlamedForItsCertificatesFault(String extension, String reason)
      throws Exception {
    String key = "-newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
    openssl("req -x509 " + key + " -keyout ca.key -out ca.pem -subj /CN=ca");
    openssl("req " + key + " -keyout leaf.key -out leaf.csr -subj /CN=leaf");
    write("extensions", extension.replace("=", "=critical,"));
    openssl(
        "x509 -req -in leaf.csr -CA ca.pem -CAkey ca.key -set_serial 2 -extfile extensions -out"
            + " leaf.pem");
    X509Certificate[] chain = {Certificates.decodeCertificatePem(read("leaf.pem"))};
    Environment environment = new Environment(Map.of("SSL_CERT_FILE", "ca.pem"), work, "Linux");
    PrintStream quiet = new PrintStream(new ByteArrayOutputStream(), true, UTF_8);
    CompositeTrustManager authorities =
        new CompositeTrustManager(environment, new Console(quiet, quiet, environment, 0));
    assertThatThrownBy(() -> authorities.checkServerTrusted(chain, "UNKNOWN"))
        .hasMessageContaining(reason.isEmpty() ? "critical extension" : reason)
        .hasMessageNotContaining("does not trust");
  }

  @Test
  void aPortThatSpeaksPlainHttpIsNamedAsSuch() throws Exception {
    configOfOne("1.0.0");
    try (ServerSocket listener = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      FutureTask<Long> answer = new FutureTask<>(() -> answerInPlainText(listener));
      new Thread(answer).start();
      plan("-net-mirror=https://127.0.0.1:" + listener.getLocalPort())
          .fails("does not answer in TLS");
    }
  }

  private static long answerInPlainText(ServerSocket listener) throws IOException {
    try (Socket client = listener.accept()) {
      client.getOutputStream().write("HTTP/1.1 400 Bad Request\r\n\r\n".getBytes(UTF_8));
      return client.getInputStream().transferTo(OutputStream.nullOutputStream());
    }
  }
}
