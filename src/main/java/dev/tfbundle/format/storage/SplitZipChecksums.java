package dev.tfbundle.format.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TextDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** {@code NAME.zip.parts}: each part's SHA-256, in the form that {@code sha256sum -c} reads. */
public final class SplitZipChecksums {
  private static final Pattern LINE =
      Pattern.compile("(?s)\\\\?([0-9a-fA-F]{64}) [ *].*\\.([0-9]{3})");

  private SplitZipChecksums() {}

  public static byte[] render(SplitZipNames names, List<Sha256> hashes) {
    StringBuilder text = new StringBuilder();
    for (int number = 1; number <= hashes.size(); number++) {
      String name = names.nameOf(number);
      String escaped = name.replace("\\", "\\\\").replace("\n", "\\n").replace("\r", "\\r");
      text.append(escaped.equals(name) ? "" : "\\")
          .append(hashes.get(number - 1))
          .append("  ")
          .append(escaped)
          .append('\n');
    }
    return text.toString().getBytes(UTF_8);
  }

  /** Goes by the parts' numbers alone, so that a set may be renamed. */
  static List<Sha256> read(SplitZipNames names) {
    List<Sha256> hashes = new ArrayList<>();
    for (String line :
        TextDecoder.decode(Disk.read(names.list(), Limits.DOCUMENT_BYTES))
            .strip()
            .lines()
            .toList()) {
      Matcher fields = LINE.matcher(line);
      if (!fields.matches() || Integer.parseInt(fields.group(2)) != hashes.size() + 1) {
        throw damaged(names);
      }
      hashes.add(new Sha256(fields.group(1)));
    }
    if (hashes.isEmpty()) {
      throw damaged(names);
    }
    return hashes;
  }

  static Failure damaged(SplitZipNames names) {
    return new Failure(
        Disk.name(names.list())
            + " is short or damaged. Send it again, or delete it: the parts can be read without"
            + " it.");
  }
}
