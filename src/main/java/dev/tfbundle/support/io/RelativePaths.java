package dev.tfbundle.support.io;

import java.util.ArrayDeque;
import java.util.Deque;

/** Paths as text with forward slashes, as sources and {@code modules.json} write them. */
public final class RelativePaths {
  private RelativePaths() {}

  /** A relative path with no "." parts, and with ".." only at its start; "." if nothing is left. */
  public static String clean(String path) {
    Deque<String> parts = new ArrayDeque<>();
    for (String part : path.split("/", -1)) {
      if (part.equals("..") && !parts.isEmpty() && !parts.getLast().equals("..")) {
        parts.removeLast();
      } else if (!part.isEmpty() && !part.equals(".")) {
        parts.addLast(part);
      }
    }
    return parts.isEmpty() ? "." : String.join("/", parts);
  }
}
