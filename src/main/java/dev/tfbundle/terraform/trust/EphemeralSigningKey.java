package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.Memo;
import dev.tfbundle.support.io.Sha256;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.bcpg.PublicKeyAlgorithmTags;
import org.bouncycastle.bcpg.sig.KeyFlags;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPKeyPair;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureGenerator;
import org.bouncycastle.openpgp.PGPSignatureSubpacketGenerator;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentSignerBuilder;
import org.bouncycastle.openpgp.operator.jcajce.JcaPGPKeyPair;

/**
 * A signing key that is made in memory when it is first needed, and is never stored. Thread-safe.
 */
public final class EphemeralSigningKey {
  private static final String NAME = "bundle site key, made for one run";
  // Terraform before 1.6 reads no Ed25519 key.
  private static final int RSA_BITS = 2048;

  // A client's clock may be behind, and a key from its future does not count.
  private final Instant created = Instant.now().minus(Duration.ofDays(2));
  private final String label = Long.toHexString(new SecureRandom().nextLong());
  private final Memo<String, PGPKeyPair> pair = new Memo<>();
  private final Memo<Sha256, byte[]> signatures = new Memo<>();

  /** Tells this key from any other, without making it. */
  public String label() {
    return label;
  }

  public String armored() throws IOException {
    PGPPublicKey key = pair().getPublicKey();
    try {
      PGPSignature certification =
          generator(PGPSignature.POSITIVE_CERTIFICATION).generateCertification(NAME, key);
      return new KeyRing(PGPPublicKey.addCertification(key, NAME, certification).getEncoded())
          .armored();
    } catch (PGPException e) {
      throw new IllegalStateException(e);
    }
  }

  /** A binary detached signature. */
  public byte[] sign(byte[] document) {
    return signatures.get(
        Sha256.of(document),
        () -> {
          PGPSignatureGenerator generator = generator(PGPSignature.BINARY_DOCUMENT);
          generator.update(document);
          return generator.generate().getEncoded();
        });
  }

  private PGPKeyPair pair() {
    return pair.get("", this::generate);
  }

  @SuppressWarnings("JavaUtilDate") // Bouncy Castle takes no other kind of time.
  private PGPKeyPair generate() throws GeneralSecurityException, PGPException {
    KeyPairGenerator rsa = KeyPairGenerator.getInstance("RSA");
    rsa.initialize(RSA_BITS);
    return new JcaPGPKeyPair(
        4, PublicKeyAlgorithmTags.RSA_GENERAL, rsa.generateKeyPair(), Date.from(created));
  }

  private PGPSignatureGenerator generator(int type) throws PGPException {
    PGPPublicKey key = pair().getPublicKey();
    PGPSignatureGenerator generator =
        new PGPSignatureGenerator(
            new BcPGPContentSignerBuilder(key.getAlgorithm(), HashAlgorithmTags.SHA256), key);
    generator.init(type, pair().getPrivateKey());
    PGPSignatureSubpacketGenerator facts = new PGPSignatureSubpacketGenerator();
    facts.setSignatureCreationTime(false, key.getCreationTime());
    facts.setIssuerKeyID(false, key.getKeyID());
    if (type == PGPSignature.POSITIVE_CERTIFICATION) {
      facts.setKeyFlags(false, KeyFlags.CERTIFY_OTHER | KeyFlags.SIGN_DATA);
    }
    generator.setHashedSubpackets(facts.generate());
    return generator;
  }
}
