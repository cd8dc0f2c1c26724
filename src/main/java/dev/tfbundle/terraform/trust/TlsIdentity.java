package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.TextDecoder;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;

/** A certificate chain and its private key, read from PEM files. One file may hold both. */
public final class TlsIdentity {
  private static final int FILE_BYTES = 1 << 20;
  private static final Pattern CERTIFICATE =
      Pattern.compile("(?s)-----BEGIN CERTIFICATE-----(.*?)-----END");
  private static final Pattern KEY =
      Pattern.compile("(?s)-----BEGIN (RSA |EC |ENCRYPTED |)PRIVATE KEY-----(.*?)-----END");

  private final List<X509Certificate> chain;
  private final PrivateKey key;

  private TlsIdentity(List<X509Certificate> chain, PrivateKey key) {
    this.chain = chain;
    this.key = key;
  }

  /** The key may be PKCS#8, PKCS#1 or SEC 1. Its certificate may stand anywhere in the chain. */
  public static TlsIdentity read(Path certificates, Path keyFile) {
    List<X509Certificate> chain = readChain(certificates);
    Matcher block = KEY.matcher(TextDecoder.read(keyFile, FILE_BYTES));
    if (!block.find()) {
      throw new Failure(keyFile + " holds no PEM private key.");
    }
    if (block.group(1).startsWith("ENCRYPTED") || block.group(2).contains("Proc-Type:")) {
      throw new Failure(
          "The key in "
              + keyFile
              + " has a passphrase. Save a copy without one, with \"openssl pkey\".");
    }
    for (int i = 0; i < chain.size(); i++) {
      Optional<PrivateKey> key =
          keyOf(chain.get(i).getPublicKey(), block.group(2), block.group(1).isEmpty());
      if (key.isPresent()) {
        chain.add(0, chain.remove(i));
        return new TlsIdentity(chain, key.get());
      }
    }
    throw new Failure(
        "The key in "
            + keyFile
            + " is damaged, or is not the key of a certificate in "
            + certificates
            + ".");
  }

  private static List<X509Certificate> readChain(Path file) {
    Set<X509Certificate> chain = new LinkedHashSet<>();
    Matcher block = CERTIFICATE.matcher(TextDecoder.read(file, FILE_BYTES));
    try {
      while (block.find()) {
        InputStream encoded =
            new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)));
        chain.add(
            (X509Certificate) CertificateFactory.getInstance("X.509").generateCertificate(encoded));
      }
    } catch (CertificateException | IllegalArgumentException e) {
      throw new Failure("A certificate in " + file + " is damaged.", e);
    }
    if (chain.isEmpty()) {
      throw new Failure(file + " holds no PEM certificate.");
    }
    return new ArrayList<>(chain);
  }

  private static Optional<PrivateKey> keyOf(PublicKey owner, String base64, boolean isPkcs8) {
    try {
      byte[] encoded = Base64.getMimeDecoder().decode(base64);
      if (!isPkcs8 && encoded.length > 0) {
        // Java reads only PKCS#8, which is the same key with the name of its algorithm in front.
        encoded =
            new PrivateKeyInfo(
                    SubjectPublicKeyInfo.getInstance(owner.getEncoded()).getAlgorithm(),
                    ASN1Primitive.fromByteArray(encoded))
                .getEncoded();
      }
      PrivateKey key =
          KeyFactory.getInstance(owner.getAlgorithm())
              .generatePrivate(new PKCS8EncodedKeySpec(encoded));
      Signature signature =
          Signature.getInstance(
              switch (owner.getAlgorithm()) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> owner.getAlgorithm();
              });
      signature.initSign(key);
      byte[] proof = signature.sign();
      signature.initVerify(owner);
      return signature.verify(proof) ? Optional.of(key) : Optional.empty();
    } catch (GeneralSecurityException
        | IOException
        | IllegalArgumentException
        | IllegalStateException notItsKey) {
      return Optional.empty();
    }
  }

  /** The certificate that the key belongs to. */
  public X509Certificate certificate() {
    return chain.get(0);
  }

  public KeyManager[] keyManagers() {
    try {
      char[] password = new char[0];
      // Unlike PKCS12, this kind of store takes the rest of a chain in any order.
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, password);
      store.setKeyEntry("identity", key, password, chain.toArray(Certificate[]::new));
      KeyManagerFactory factory =
          KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
      factory.init(store, password);
      return factory.getKeyManagers();
    } catch (GeneralSecurityException | IOException e) {
      throw new Failure("Java cannot use the certificate and its key: " + e.getMessage(), e);
    }
  }

  public SSLContext serverContext() {
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(keyManagers(), null, null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new Failure("Java cannot set up TLS: " + e.getMessage(), e);
    }
  }
}
