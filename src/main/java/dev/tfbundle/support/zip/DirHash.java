package dev.tfbundle.support.zip;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Terraform's {@code h1:} hash: the SHA-256 of a sorted listing of files and their hashes. */
public final class DirHash {
  private DirHash() {}

  public static String of(Map<String, Sha256> files) {
    return of(files.keySet(), files);
  }

  /**
   * The hash of a directory's files, less those that {@code leaveOut} names. Nothing if they cannot
   * all be read.
   */
  public static Optional<String> ofDirectory(Path directory, Predicate<String> leaveOut) {
    Map<String, Sha256> hashes = new HashMap<>();
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path file : paths.filter(Files::isRegularFile).toList()) {
        String name = Disk.relative(directory, file);
        if (!leaveOut.test(name)) {
          hashes.put(name, ContentDigest.of(file).sha256());
        }
      }
    } catch (IOException | UncheckedIOException unreadable) {
      return Optional.empty();
    }
    return Optional.of(of(hashes));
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
        .sorted(ZipEntryNames.BYTE_ORDER)
        .map(name -> hashes.get(name) + "  " + name + "\n")
        .collect(joining())
        .getBytes(UTF_8);
  }
}
