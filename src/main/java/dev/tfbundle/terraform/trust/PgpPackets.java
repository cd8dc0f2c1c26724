package dev.tfbundle.terraform.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.TextDecoder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.regex.Pattern;
import org.bouncycastle.bcpg.ArmoredInputStream;
import org.bouncycastle.bcpg.HashAlgorithmTags;
import org.bouncycastle.openpgp.PGPException;
import org.bouncycastle.openpgp.PGPPublicKey;
import org.bouncycastle.openpgp.PGPSignature;
import org.bouncycastle.openpgp.bc.BcPGPObjectFactory;
import org.bouncycastle.openpgp.operator.bc.BcPGPContentVerifierBuilderProvider;

/** Reads OpenPGP data, armored or not. Bouncy Castle's many errors all become one failure. */
final class PgpPackets {
  private static final Pattern ARMOR_START = Pattern.compile("(?=-----BEGIN PGP )");

  static {
    // Testing each RSA modulus for primality takes longer than all else, and proves no signature.
    System.setProperty("org.bouncycastle.rsa.max_mr_tests", "0");
  }

  private PgpPackets() {}

  /** The binary packets of all armor blocks, or the input itself if it is binary. */
  static byte[] dearmor(byte[] input, String what) {
    boolean textMark =
        input.length > 1
            && ((input[0] == (byte) 0xEF && input[1] == (byte) 0xBB)
                || (input[0] & 0xFF) + (input[1] & 0xFF) == 0xFF + 0xFE);
    if (input.length > 0 && input[0] < 0 && !textMark) {
      return input;
    }
    ByteArrayOutputStream packets = new ByteArrayOutputStream();
    for (String block : ARMOR_START.split(TextDecoder.decode(input), -1)) {
      if (block.startsWith("-----BEGIN PGP ")) {
        try (InputStream in =
            new ArmoredInputStream(new ByteArrayInputStream(block.getBytes(UTF_8)))) {
          in.transferTo(packets);
        } catch (IOException | RuntimeException e) {
          throw unreadable(what, e);
        }
      }
    }
    return packets.toByteArray();
  }

  /** The objects in the input, which must all be of the given type. */
  static <T> List<T> read(byte[] input, Class<T> type, String what) {
    byte[] packets = dearmor(input, what);
    List<T> objects = new ArrayList<>();
    try {
      BcPGPObjectFactory factory = new BcPGPObjectFactory(packets);
      for (Object next = factory.nextObject(); next != null; next = factory.nextObject()) {
        objects.add(type.cast(next));
      }
    } catch (IOException | RuntimeException e) {
      throw unreadable(what, e);
    }
    if (objects.isEmpty()) {
      throw unreadable(what, new EOFException());
    }
    return objects;
  }

  private static Failure unreadable(String what, Exception cause) {
    return new Failure(
        "This is not a readable OpenPGP "
            + what
            + ". It is damaged, or is something else: get a fresh copy from its owner.",
        cause);
  }

  /** One of the ways to finish checking a signature. */
  interface Check {
    boolean run(PGPSignature signature) throws PGPException;
  }

  /** Whether {@code key} made the signature. Signatures hold state, so none may be shared. */
  static boolean verifies(PGPSignature signature, PGPPublicKey key, Check check) {
    try {
      signature.init(new BcPGPContentVerifierBuilderProvider(), key);
      return signature.getHashAlgorithm() != HashAlgorithmTags.MD5
          && signature.getHashAlgorithm() != HashAlgorithmTags.MD2
          && check.run(signature);
    } catch (PGPException | RuntimeException malformed) {
      return false;
    }
  }

  static String fingerprint(PGPPublicKey key) {
    return HexFormat.of().withUpperCase().formatHex(key.getFingerprint());
  }
}
