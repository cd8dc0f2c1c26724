package dev.tfbundle.cli;

import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.terraform.model.Hostname;
import java.security.GeneralSecurityException;
import java.security.KeyPairGenerator;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;

/**
 * Makes Java load what a command will need, such as TLS, and compile SHA-256 on the core that is
 * idle while the flags and the config are read. Nothing uses its results.
 */
final class JvmWarmUp {
  // Enough calls to pass the thresholds in jvm.options.
  private static final int HASHED_BLOCKS = 1000;

  private static final String ONE_FILE_ZIP =
      "504b0304140000000000000021280000000000000000000000000100000061504b0102"
          + "1403140000000000000021280000000000000000000000000100000000000000000000"
          + "0080010000000061504b050600000000010001002f0000001f0000000000";

  private JvmWarmUp() {}

  static void startFor(String[] arguments) {
    String command = arguments.length == 0 ? "" : arguments[0];
    if (command.equals("run")) {
      WorkerPool.background(JvmWarmUp::forRun);
    } else if (command.equals("package") || command.equals("plan")) {
      WorkerPool.background(JvmWarmUp::forBuild);
    }
  }

  private static void forRun() {
    try {
      new SecureRandom().nextLong();
      readZip();
      Json.parse("{}", "");
      Hostname.parse("example.test");
      compileSha256();
    } catch (RuntimeException notOffered) {
      // If the command needs what failed here, it fails there too and says why.
    }
  }

  private static void readZip() {
    ZipDirectoryReader.read(RandomAccessBytes.of(HexFormat.of().parseHex(ONE_FILE_ZIP)), 1);
  }

  private static void compileSha256() {
    MessageDigest digest = Sha256.newDigest();
    byte[] block = new byte[1024];
    for (int i = 0; i < HASHED_BLOCKS; i++) {
      digest.update(block);
    }
  }

  private static void forBuild() {
    try {
      SSLContext tls = SSLContext.getInstance("TLS");
      tls.init(null, new TrustManager[0], null);
      tls.createSSLEngine();
      for (String keyShare : List.of("X25519", "EC")) {
        KeyPairGenerator.getInstance(keyShare).generateKeyPair();
      }
      compileSha256();
      readZip();
    } catch (GeneralSecurityException | RuntimeException notOffered) {
      // If the build needs what failed here, it fails there too and says why.
    }
  }
}
