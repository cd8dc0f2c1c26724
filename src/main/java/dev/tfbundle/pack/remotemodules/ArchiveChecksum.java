package dev.tfbundle.pack.remotemodules;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.RelativePaths;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The hash that a source's {@code checksum=} demands of its archive. */
record ArchiveChecksum(String hex) {
  private static final Map<Integer, String> ALGORITHMS =
      Map.of(32, "MD5", 40, "SHA-1", 64, "SHA-256", 128, "SHA-512");
  private static final Pattern BSD_LINE =
      Pattern.compile("\\w+\\s+\\((?<name>.+)\\)\\s+=\\s+(?<hash>\\p{XDigit}+)");
  private static final Pattern GNU_LINE =
      Pattern.compile("(?<hash>\\p{XDigit}+)(?:\\s+[*?]?(?<name>.+))?");

  ArchiveChecksum {
    hex = hex.toLowerCase(Locale.ROOT).replaceFirst("^(md5|sha1|sha256|sha512):", "");
    if (!ALGORITHMS.containsKey(hex.length()) || !hex.matches("[0-9a-f]+")) {
      throw new Failure(
          "checksum= must be an MD5, SHA-1, SHA-256 or SHA-512 value in hex, or file: and the URL"
              + " of a list of them.");
    }
  }

  /** The first line that names the archive, by its file name or its path, or that names nothing. */
  static ArchiveChecksum fromList(String list, String listPath, String archivePath) {
    String fileName = archivePath.substring(archivePath.lastIndexOf('/') + 1);
    String directory = listPath.substring(0, listPath.lastIndexOf('/') + 1);
    for (String line : list.lines().map(String::strip).toList()) {
      Matcher bsd = BSD_LINE.matcher(line);
      Matcher fields = bsd.matches() ? bsd : GNU_LINE.matcher(line);
      if (!fields.matches() || !ALGORITHMS.containsKey(fields.group("hash").length())) {
        continue;
      }
      String name = requireNonNullElse(fields.group("name"), fileName);
      String path = RelativePaths.clean(name.startsWith("/") ? name : directory + name);
      if (name.equals(fileName) || path.equals(RelativePaths.clean(archivePath))) {
        return new ArchiveChecksum(fields.group("hash"));
      }
    }
    throw new Failure(
        "The list that checksum= names has no line for " + MessageText.quote(fileName) + ".");
  }

  void check(Path archive) throws IOException {
    String algorithm = requireNonNull(ALGORITHMS.get(hex.length()));
    try (InputStream in = Files.newInputStream(archive)) {
      MessageDigest digest = MessageDigest.getInstance(algorithm);
      in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
      if (!HexFormat.of().formatHex(digest.digest()).equals(hex)) {
        throw new Failure("The archive does not match the checksum in its source.");
      }
    } catch (NoSuchAlgorithmException e) {
      throw new Failure("This Java does not offer " + algorithm + ".", e);
    }
  }
}
