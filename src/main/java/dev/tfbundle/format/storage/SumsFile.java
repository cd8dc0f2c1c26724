package dev.tfbundle.format.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.EntryNames;
import java.util.Arrays;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bundle's own {@code SHA256SUMS}, in the form that {@code sha256sum -c} reads. */
public final class SumsFile {
  public static final String NAME = "SHA256SUMS";
  public static final String SIGNATURE = "SHA256SUMS.sig";

  private static final Pattern LINE = Pattern.compile("([0-9a-f]{64})  (.+)", Pattern.DOTALL);

  private SumsFile() {}

  public static byte[] render(Map<String, Sha256> hashes) {
    return DirHash.listing(hashes);
  }

  /** Accepts only what {@link #render} writes, so that no change to the file goes unseen. */
  public static SortedMap<String, Sha256> parse(byte[] content) {
    SortedMap<String, Sha256> hashes = new TreeMap<>();
    new String(content, UTF_8)
        .lines()
        .map(LINE::matcher)
        .filter(Matcher::matches)
        .forEach(
            line -> hashes.put(EntryNames.requireNormal(line.group(2)), new Sha256(line.group(1))));
    if (!Arrays.equals(render(hashes), content)) {
      throw new Failure(
          NAME + " was changed: it is not a sorted list of hashes and paths with LF line ends.");
    }
    return hashes;
  }
}
