package dev.tfbundle.site.server;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The part of some content that a Range header asks for. An empty one cannot be satisfied. */
public record ByteRange(long start, long length) {
  private static final Pattern SINGLE = Pattern.compile("(?i)bytes=([0-9]*+)-([0-9]*+)");
  private static final ByteRange UNSATISFIABLE = new ByteRange(0, 0);

  /** Nothing if the header is to be ignored: it is malformed, or it asks for several parts. */
  public static Optional<ByteRange> parse(String header, long size) {
    Matcher range = SINGLE.matcher(header.strip());
    if (!range.matches() || (range.group(1).isEmpty() && range.group(2).isEmpty())) {
      return Optional.empty();
    }
    if (range.group(1).isEmpty()) {
      long length = Math.min(number(range.group(2)), size);
      return Optional.of(length == 0 ? UNSATISFIABLE : new ByteRange(size - length, length));
    }
    long first = number(range.group(1));
    long last = range.group(2).isEmpty() ? Long.MAX_VALUE : number(range.group(2));
    if (last < first) {
      return Optional.empty();
    }
    return Optional.of(
        first >= size ? UNSATISFIABLE : new ByteRange(first, Math.min(last, size - 1) - first + 1));
  }

  private static long number(String digits) {
    try {
      return Long.parseLong(digits);
    } catch (NumberFormatException beyondAnyFile) {
      return Long.MAX_VALUE;
    }
  }

  String contentRange(long size) {
    return "bytes " + (length == 0 ? "*" : start + "-" + (start + length - 1)) + "/" + size;
  }
}
