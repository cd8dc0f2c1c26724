package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A version by the rules of Terraform 0.13 and later. The numbers are unsigned. */
public record Version(long major, long minor, long patch, String prerelease, String metadata)
    implements Comparable<Version> {
  private static final Pattern SYNTAX =
      Pattern.compile(
          "([0-9]+)(?:\\.([0-9]+))?(?:\\.([0-9]+))?(?:-([0-9A-Za-z.-]+))?(?:\\+([0-9A-Za-z.-]+))?");

  public static Version of(long major, long minor, long patch) {
    return new Version(major, minor, patch, "", "");
  }

  public static Version parse(String text) {
    return tryParse(text)
        .orElseThrow(
            () ->
                new Failure(
                    MessageText.quote(text)
                        + " is not a version. Write up to three numbers with no \"v\", such as"
                        + " 1.2.3 or 1.2.3-rc1."));
  }

  public static Optional<Version> tryParse(String text) {
    Matcher parts = SYNTAX.matcher(text);
    if (!parts.matches()) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          new Version(
              number(parts.group(1)),
              number(parts.group(2)),
              number(parts.group(3)),
              Objects.requireNonNullElse(parts.group(4), ""),
              Objects.requireNonNullElse(parts.group(5), "")));
    } catch (NumberFormatException tooLarge) {
      return Optional.empty();
    }
  }

  private static long number(@Nullable String digits) {
    return digits == null ? 0 : Long.parseUnsignedLong(digits);
  }

  public boolean isPrerelease() {
    return !prerelease.isEmpty();
  }

  /** The version with its numbers only. */
  public Version release() {
    return of(major, minor, patch);
  }

  public boolean isAtLeast(long otherMajor, long otherMinor, long otherPatch) {
    return release().compareTo(of(otherMajor, otherMinor, otherPatch)) >= 0;
  }

  /** Terraform's order, in which metadata plays no part. */
  public int precedence(Version other) {
    int order =
        Arrays.compareUnsigned(
            new long[] {major, minor, patch}, new long[] {other.major, other.minor, other.patch});
    if (order != 0) {
      return order;
    }
    if (!isPrerelease() || !other.isPrerelease()) {
      return Boolean.compare(other.isPrerelease(), isPrerelease());
    }
    String[] left = prerelease.split("\\.", -1);
    String[] right = other.prerelease.split("\\.", -1);
    for (int i = 0; i < left.length && order == 0; i++) {
      // Unlike SemVer, running out of parts decides before the text does.
      order = Boolean.compare(i + 1 < left.length, i + 1 < right.length);
      if (order == 0) {
        order = compareIdentifiers(left[i], right[i]);
      }
    }
    return order;
  }

  /** Digits sort by length and before words; words sort bytewise. */
  static int compareIdentifiers(String left, String right) {
    boolean leftNumeric = left.chars().allMatch(Character::isDigit);
    boolean rightNumeric = right.chars().allMatch(Character::isDigit);
    if (leftNumeric != rightNumeric) {
      return leftNumeric ? -1 : 1;
    }
    return leftNumeric && left.length() != right.length()
        ? Integer.compare(left.length(), right.length())
        : left.compareTo(right);
  }

  /** Precedence, with ties broken by metadata so that every selection is repeatable. */
  @Override
  public int compareTo(Version other) {
    int order = precedence(other);
    return order != 0 ? order : metadata.compareTo(other.metadata);
  }

  String suffix() {
    return (isPrerelease() ? "-" + prerelease : "") + (metadata.isEmpty() ? "" : "+" + metadata);
  }

  @Override
  public String toString() {
    return Long.toUnsignedString(major)
        + "."
        + Long.toUnsignedString(minor)
        + "."
        + Long.toUnsignedString(patch)
        + suffix();
  }
}
