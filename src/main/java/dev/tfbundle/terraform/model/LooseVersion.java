package dev.tfbundle.terraform.model;

import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A version by the looser rules of modules and of Terraform 0.12 and older. */
public record LooseVersion(List<Long> numbers, String prerelease, String text)
    implements Comparable<LooseVersion> {
  private static final Pattern SYNTAX =
      Pattern.compile(
          "v?([0-9]{1,18}(?:\\.[0-9]{1,18}){0,15})(?:-([0-9A-Za-z.~-]+)|([A-Za-z~][0-9A-Za-z.~-]*))?(?:\\+[0-9A-Za-z.~-]+)?");

  public static Optional<LooseVersion> tryParse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    List<Long> numbers = Stream.of(parts.group(1).split("\\.", -1)).map(Long::valueOf).toList();
    return Optional.of(
        new LooseVersion(
            numbers,
            parts.group(2) != null
                ? parts.group(2)
                : Objects.requireNonNullElse(parts.group(3), ""),
            text));
  }

  long number(int index) {
    return index < numbers.size() ? numbers.get(index) : 0;
  }

  public boolean isPrerelease() {
    return !prerelease.isEmpty();
  }

  /** Three numbers and no "v", as Terraform records it. */
  public String normalised() {
    String digits =
        IntStream.range(0, Math.max(3, numbers.size()))
            .mapToObj(i -> Long.toString(number(i)))
            .collect(joining("."));
    return digits
        + (isPrerelease() ? "-" + prerelease : "")
        + (text.contains("+") ? text.substring(text.indexOf('+')) : "");
  }

  int compareNumbers(LooseVersion other) {
    int order = 0;
    for (int i = 0; order == 0 && i < Math.max(numbers.size(), other.numbers.size()); i++) {
      order = Long.compare(number(i), other.number(i));
    }
    return order;
  }

  @Override
  public int compareTo(LooseVersion other) {
    int order = compareNumbers(other);
    if (order != 0) {
      return order;
    }
    if (!isPrerelease() || !other.isPrerelease()) {
      return Boolean.compare(other.isPrerelease(), isPrerelease());
    }
    return Arrays.compare(
        prerelease.split("\\.", -1),
        other.prerelease.split("\\.", -1),
        Version::compareIdentifiers);
  }

  @Override
  public String toString() {
    return text;
  }
}
