package dev.tfbundle.support.zip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.Sha256;
import java.util.Base64;
import java.util.Collection;
import java.util.Map;

/** Terraform's {@code h1:} hash: the SHA-256 of a sorted listing of files and their hashes. */
public final class DirHash {
  private DirHash() {}

  public static String of(Map<String, Sha256> files) {
    return of(files.keySet(), files);
  }

  /** The same where a name may be listed more than once. */
  static String of(Collection<String> names, Map<String, Sha256> hashes) {
    return "h1:"
        + Base64.getEncoder().encodeToString(Sha256.newDigest().digest(listing(names, hashes)));
  }

  /** The listing itself, which is also a form that {@code sha256sum -c} reads. */
  public static byte[] listing(Map<String, Sha256> hashes) {
    return listing(hashes.keySet(), hashes);
  }

  private static byte[] listing(Collection<String> names, Map<String, Sha256> hashes) {
    return names.stream()
        .sorted(EntryNames.BYTE_ORDER)
        .map(name -> hashes.get(name) + "  " + name + "\n")
        .collect(joining())
        .getBytes(UTF_8);
  }
}
