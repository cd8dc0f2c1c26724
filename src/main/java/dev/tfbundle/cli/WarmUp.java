package dev.tfbundle.cli;

import dev.tfbundle.support.io.Sha256;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/**
 * Makes Java load TLS and compile SHA-256 on the core that is idle while the flags and the config
 * are read. Nothing uses its results.
 */
final class WarmUp {
  // Enough calls to pass the thresholds in jvm.options.
  private static final int HASHED_BLOCKS = 1000;

  private WarmUp() {}

  static void startFor(String[] arguments) {
    if (arguments.length > 0 && List.of("package", "plan").contains(arguments[0])) {
      Thread thread = new Thread(WarmUp::run, "bundle-warm-up");
      thread.setDaemon(true);
      thread.start();
    }
  }

  private static void run() {
    try {
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, new TrustManager[0], null);
      tls.createSSLEngine();
      for (String keyShare : List.of("X25519", "EC")) {
        KeyPairGenerator.getInstance(keyShare).generateKeyPair();
      }
      MessageDigest digest = Sha256.newDigest();
      byte[] block = new byte[1024];
      for (int i = 0; i < HASHED_BLOCKS; i++) {
        digest.update(block);
      }
    } catch (GeneralSecurityException | RuntimeException notOffered) {
      // If the build needs what failed here, it fails there too and says why.
    }
  }
}
