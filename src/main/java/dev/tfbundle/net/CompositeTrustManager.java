package dev.tfbundle.net;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.TextDecoder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Trusts the authorities in {@code SSL_CERT_FILE} and {@code SSL_CERT_DIR} beside Java's and the
 * system's. Each store is read only when those before it have refused a server.
 */
final class CompositeTrustManager implements X509TrustManager {
  /** A certificate that no store accepts. */
  static final class Untrusted extends CertificateException {
    private static final long serialVersionUID = 1L;

    Untrusted(String message) {
      super(message);
    }
  }

  private final List<Callable<Optional<X509TrustManager>>> stores = new ArrayList<>();
  private final Memo<Integer, Optional<X509TrustManager>> loaded = new Memo<>();
  private final Reporter reporter;

  CompositeTrustManager(Environment environment, Reporter reporter) {
    this.reporter = reporter;
    environment.path("SSL_CERT_FILE").ifPresent(file -> stores.add(() -> namedFile(file)));
    stores.add(() -> fromFiles(CaCertificateFiles.inCertDirectories(environment)));
    stores.add(() -> fromStore(null));
    stores.add(() -> fromFiles(CaCertificateFiles.SYSTEM));
    if (environment.isWindows() || environment.isMac()) {
      stores.add(() -> nativeStore(environment.isWindows() ? "Windows-ROOT" : "KeychainStore"));
    }
  }

  private Optional<X509TrustManager> namedFile(Path file)
      throws GeneralSecurityException, IOException {
    Optional<X509TrustManager> store = fromFiles(List.of(file));
    if (store.isEmpty()) {
      reporter.warn(
          "SSL_CERT_FILE names " + file + ", which is missing or holds no PEM certificate.");
    }
    return store;
  }

  private static Optional<X509TrustManager> nativeStore(String type) {
    try {
      KeyStore store = KeyStore.getInstance(type);
      store.load(null, null);
      return fromStore(store);
    } catch (GeneralSecurityException | IOException notInThisRuntime) {
      return Optional.empty();
    }
  }

  private static Optional<X509TrustManager> fromFiles(List<Path> files)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    CertificateFactory factory = CertificateFactory.getInstance("X.509");

    for (Path file :
        files.stream().filter(Files::isRegularFile).filter(Files::isReadable).toList()) {
      Matcher block =
          CaCertificateFiles.CERTIFICATE.matcher(TextDecoder.read(file, Limits.DOCUMENT_BYTES));
      while (block.find()) {
        try {
          store.setCertificateEntry(
              Integer.toString(store.size()),
              factory.generateCertificate(
                  new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)))));
        } catch (CertificateException | IllegalArgumentException damaged) {
          // One bad certificate must not hide the others in the file.
        }
      }
    }
    return store.size() == 0 ? Optional.empty() : fromStore(store);
  }

  private static Optional<X509TrustManager> fromStore(@Nullable KeyStore store)
      throws GeneralSecurityException {
    TrustManagerFactory factory =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init(store);
    return Optional.of((X509TrustManager) factory.getTrustManagers()[0])
        .filter(manager -> manager.getAcceptedIssuers().length > 0);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    List<CertificateException> refusals = new ArrayList<>();
    for (int i = 0; i < stores.size(); i++) {
      Optional<X509TrustManager> store = loaded.get(i, stores.get(i));
      try {
        if (store.isPresent()) {
          store.get().checkServerTrusted(chain, authType);
          return;
        }
      } catch (CertificateException refused) {
        refusals.add(refused);
      }
    }
    throw new Untrusted(CertificateErrorExplainer.explain(chain, refusals));
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String authType)
      throws CertificateException {
    throw new CertificateException("This is a client only.");
  }

  /** OkHttp wants these only for certificate pinning, and listing them would load every store. */
  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return new X509Certificate[0];
  }
}
