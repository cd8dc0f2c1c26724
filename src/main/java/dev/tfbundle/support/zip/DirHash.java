package dev.tfbundle.support.zip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.Sha256;
import java.util.Base64;
import java.util.Map;

/** Terraform's {@code h1:} hash: the SHA-256 of a sorted listing of files and their hashes. */
public final class DirHash {
  private DirHash() {}

  public static String of(Map<String, Sha256> files) {
    return "h1:" + Base64.getEncoder().encodeToString(Sha256.newDigest().digest(listing(files)));
  }

  /** The listing itself, which is also the form that {@code sha256sum} writes. */
  public static byte[] listing(Map<String, Sha256> hashes) {
    return hashes.entrySet().stream()
        .sorted(Map.Entry.comparingByKey(EntryNames.BYTE_ORDER))
        .map(file -> file.getValue() + "  " + file.getKey() + "\n")
        .collect(joining())
        .getBytes(UTF_8);
  }
}
