package dev.tfbundle.format.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bundle's own {@code SHA256SUMS}, in the form that {@code sha256sum -c} reads. */
public final class Sha256SumsFile {
  public static final String NAME = "SHA256SUMS";
  public static final String SIGNATURE = "SHA256SUMS.sig";

  private static final Pattern LINE = Pattern.compile("([0-9a-f]{64})  ([^\\r]+)");

  private Sha256SumsFile() {}

  public static byte[] render(Map<String, Sha256> hashes) {
    return DirHash.listing(hashes);
  }

  /** Accepts only what {@link #render} writes, so that no change to the file goes unseen. */
  public static SortedMap<String, Sha256> parse(byte[] content) {
    SortedMap<String, Sha256> hashes = new TreeMap<>();
    // Copies of a module repeat its hashes many times over.
    Map<String, Sha256> distinct = new HashMap<>();
    String previous = "";
    int start = 0;
    while (start < content.length) {
      int end = start;
      while (end < content.length && content[end] != '\n') {
        end++;
      }
      Matcher line = LINE.matcher(new String(content, start, end - start, UTF_8));
      if (end == content.length
          || !line.matches()
          || ZipEntryNames.BYTE_ORDER.compare(previous, line.group(2)) >= 0) {
        throw new Failure(
            NAME + " was changed: it is not a sorted list of hashes and paths with LF line ends.");
      }
      previous = ZipEntryNames.requireNormal(line.group(2));
      hashes.put(previous, distinct.computeIfAbsent(line.group(1), Sha256::new));
      start = end + 1;
    }
    return hashes;
  }
}
