package dev.tfbundle.terraform.trust;

import dev.tfbundle.support.io.Sha256;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okio.ByteString;

/** A publisher's {@code SHA256SUMS}, read as Terraform reads it. */
public final class ChecksumList {
  private static final Pattern LINE =
      Pattern.compile("(\\p{XDigit}{64})\\s+(\\S+).*", Pattern.DOTALL);

  private final Map<String, Sha256> byName = new LinkedHashMap<>();
  private final SortedSet<String> lockHashes = new TreeSet<>();

  public ChecksumList(ByteString content) {
    boolean wellFormed = true;
    for (String line : content.utf8().split("\n", -1)) {
      Matcher fields = LINE.matcher(line.strip());
      if (fields.matches()) {
        Sha256 hash = new Sha256(fields.group(1));
        byName.putIfAbsent(fields.group(2), hash);
        lockHashes.add(hash.zh());
      } else {
        wellFormed &= line.isBlank();
      }
    }
    if (!wellFormed) {
      lockHashes.clear();
    }
  }

  public Optional<Sha256> hashOf(String fileName) {
    return Optional.ofNullable(byName.get(fileName));
  }

  public Set<String> fileNames() {
    return Collections.unmodifiableSet(byName.keySet());
  }

  /** Every line as a {@code zh:}; none if any line is malformed, as in Terraform. */
  public SortedSet<String> lockHashes() {
    return Collections.unmodifiableSortedSet(lockHashes);
  }
}
