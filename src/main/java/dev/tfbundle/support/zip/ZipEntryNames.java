package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.TextDecoder;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The rule for every path in a package or a bundle: it stays inside, on any system. */
public final class ZipEntryNames {
  /** By UTF-8 bytes, as Go sorts; Java's own order differs beyond the basic plane. */
  public static final Comparator<String> BYTE_ORDER =
      (left, right) -> {
        for (int i = 0; i < Math.min(left.length(), right.length()); i++) {
          if (left.charAt(i) != right.charAt(i)) {
            return Integer.compare(left.codePointAt(i), right.codePointAt(i));
          }
        }
        return Integer.compare(left.length(), right.length());
      };

  private static final Pattern ABSOLUTE = Pattern.compile("\\\\|[A-Za-z]:");

  private static final char AFTER_SLASH = '/' + 1;

  private ZipEntryNames() {}

  /**
   * The name without "./" parts or a final slash; empty for the root itself. A backslash is part of
   * a name, but must also be harmless where it separates folders.
   */
  public static String normalise(String name) {
    String normal =
        Stream.of(name.split("/", -1))
            .filter(part -> !part.isEmpty() && !part.equals("."))
            .collect(Collectors.joining("/"));
    if (name.startsWith("/") || ABSOLUTE.matcher(normal).lookingAt()) {
      throw refuse(name, "is an absolute path");
    }
    if (List.of(asOnWindows(normal).split("/", -1)).contains("..")) {
      throw refuse(name, "climbs out of its directory");
    }
    if (name.chars().anyMatch(c -> Character.isISOControl(c) || c == TextDecoder.UNDECODABLE)) {
      throw refuse(name, "has a control character or bytes that are not UTF-8 in its name");
    }
    return normal;
  }

  /**
   * The file in which macOS keeps a folder's icon. Its name ends in a carriage return, which no
   * bundle can hold.
   */
  public static boolean isFolderIcon(String name) {
    return ("/" + name).endsWith("/Icon\r");
  }

  /** The path that a name stands for where a backslash separates folders. */
  public static String asOnWindows(String name) {
    return name.replace('\\', '/');
  }

  /** Accepts only a path that is already normal. */
  public static String requireNormal(String path) {
    if (path.isEmpty() || !normalise(path).equals(path)) {
      throw refuse(path, "is not a plain relative path");
    }
    return path;
  }

  /** Refuses a set of files in which one is also the directory of another. */
  public static void requireNoClash(Set<String> files) {
    for (String file : files) {
      for (int slash = file.indexOf('/'); slash > 0; slash = file.indexOf('/', slash + 1)) {
        if (files.contains(file.substring(0, slash))) {
          throw refuse(file.substring(0, slash), "is both a file and a directory");
        }
      }
    }
  }

  /** A file in a directory, where "" is the root. */
  public static String join(String directory, String name) {
    return directory.isEmpty() ? name : directory + "/" + name;
  }

  static Failure refuse(String name, String fault) {
    return new Failure("The entry " + MessageText.quote(name) + " " + fault + ".");
  }

  /** The paths below a directory, where "" is the root. */
  public static SortedSet<String> below(SortedSet<String> paths, String directory) {
    return directory.isEmpty() ? paths : paths.subSet(directory + "/", directory + AFTER_SLASH);
  }

  /** The same for a map's keys. */
  public static <V> SortedMap<String, V> below(SortedMap<String, V> files, String directory) {
    return directory.isEmpty() ? files : files.subMap(directory + "/", directory + AFTER_SLASH);
  }
}
