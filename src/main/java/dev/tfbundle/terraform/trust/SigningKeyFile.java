package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Signer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPrivateKey;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSecretKey;
import org.bouncycastle.openpgp.PGPSecretKeyRing;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.PGPSignatureGenerator;
import org.bouncycastle.openpgp.PGPSignatureSubpacketGenerator;
import org.bouncycastle.openpgp.operator.bc.BcPBESecretKeyDecryptorBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentSignerBuilder;
import org.bouncycastle.openpgp.operator.bc.BcPGPDigestCalculatorProvider;

/** The user's own secret key, for signing a bundle. */
public final class SigningKeyFile {
  public static final String PASSPHRASE_VARIABLE = "BUNDLE_SIGN_PASSPHRASE";

  private final PGPPublicKey publicKey;
  private final PGPPrivateKey privateKey;
  private final KeyRing publicKeys;
  private final Signer signer;

  private SigningKeyFile(PGPSecretKey key, String passphrase, KeyRing publicKeys, Signer signer) {
    this.publicKey = key.getPublicKey();
    this.publicKeys = publicKeys;
    this.signer = signer;
    try {
      privateKey =
          key.extractPrivateKey(
              new BcPBESecretKeyDecryptorBuilder(new BcPGPDigestCalculatorProvider())
                  .build(passphrase.toCharArray()));
    } catch (PGPException e) {
      throw new Failure(
          "The key is locked, and "
              + PASSPHRASE_VARIABLE
              + (passphrase.isEmpty() ? " is not set." : " does not open it."),
          e);
    }
  }

  public static SigningKeyFile read(Path file, Environment environment) {
    byte[] content = Disk.read(file, Limits.SIGNING_FILE_BYTES);
    String passphrase = environment.get(PASSPHRASE_VARIABLE).map(SecretMasker::register).orElse("");
    try {
      PGPSecretKeyRing ring =
          PgpPackets.read(
                  content,
                  PGPSecretKeyRing.class,
                  "secret key (gpg --export-secret-keys writes one)")
              .get(0);
      KeyRing publicKeys = new KeyRing(ring.toCertificate().getEncoded());
      List<PGPSecretKey> keys = new ArrayList<>();
      // Subkeys first and the newest first, as gpg chooses.
      ring.forEach(key -> keys.add(0, key));
      for (PGPSecretKey key : keys) {
        Optional<Signer> signer =
            key.isPrivateKeyEmpty() ? Optional.empty() : publicKeys.currentSigner(key.getKeyID());
        if (signer.isPresent()) {
          return new SigningKeyFile(key, passphrase, publicKeys, signer.get());
        }
      }
      throw new Failure(
          "It holds no key that may sign today: each is expired, revoked or not for signing.");
    } catch (IOException e) {
      throw Failure.cannot("read " + file, e);
    } catch (Failure failure) {
      throw failure.about(file);
    }
  }

  public Signer signer() {
    return signer;
  }

  public String publicKeyText() {
    return publicKeys.armored();
  }

  /** A binary detached signature. It is dated as the key is, since a bundle holds no build time. */
  public byte[] sign(byte[] document) {
    try {
      PGPSignatureGenerator generator =
          new PGPSignatureGenerator(
              new BcPGPContentSignerBuilder(publicKey.getAlgorithm(), HashAlgorithmTags.SHA512),
              publicKey);
      generator.init(PGPSignature.BINARY_DOCUMENT, privateKey);
      PGPSignatureSubpacketGenerator facts = new PGPSignatureSubpacketGenerator();
      facts.setSignatureCreationTime(false, publicKey.getCreationTime());
      facts.setIssuerFingerprint(false, publicKey);
      facts.setIssuerKeyID(false, publicKey.getKeyID());
      generator.setHashedSubpackets(facts.generate());
      generator.update(document);
      return generator.generate().getEncoded();
    } catch (PGPException | IOException e) {
      throw new Failure("The key " + signer.fingerprint() + " cannot sign: " + e.getMessage(), e);
    }
  }
}
