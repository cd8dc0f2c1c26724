package dev.tfbundle.format.storage;

import dev.tfbundle.support.io.Disk;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The files of a split zip: {@code NAME.zip.001}, {@code .002}, ... and their list. */
public record SplitZipNames(Path whole) {
  /** With more digits, a shell would no longer give the parts to {@code cat} in order. */
  public static final int MOST_PARTS = 999;

  private static final Pattern MEMBER = Pattern.compile("(?s)(.+)\\.(?:[0-9]{3}|parts)");

  /** The set that a file would belong to, going by its name. */
  public static Optional<SplitZipNames> around(Path file) {
    Matcher name = MEMBER.matcher(Disk.name(file));
    return name.matches()
        ? Optional.of(new SplitZipNames(file.resolveSibling(name.group(1))))
        : Optional.empty();
  }

  /** Numbers start at 1. */
  public Path part(int number) {
    return whole.resolveSibling(Disk.name(whole) + String.format(Locale.ROOT, ".%03d", number));
  }

  public Path list() {
    return whole.resolveSibling(Disk.name(whole) + ".parts");
  }

  /** The numbers of the parts that are there, rising. */
  public List<Integer> present() {
    return IntStream.rangeClosed(1, MOST_PARTS)
        .filter(number -> Files.exists(part(number)))
        .boxed()
        .toList();
  }

  String nameOf(int number) {
    return Disk.name(part(number));
  }
}
