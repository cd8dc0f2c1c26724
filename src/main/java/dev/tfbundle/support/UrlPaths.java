package dev.tfbundle.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/** Writes paths into URLs. */
public final class UrlPaths {
  private UrlPaths() {}

  /** Escapes all that is not plainly safe in a path, and keeps the slashes. */
  public static String escape(String path) {
    StringBuilder escaped = new StringBuilder();
    for (byte unit : path.getBytes(UTF_8)) {
      boolean plain = unit > 0 && (Character.isLetterOrDigit(unit) || "/-._~:+".indexOf(unit) >= 0);
      escaped.append(
          plain
              ? Character.toString(unit)
              : "%" + HexFormat.of().withUpperCase().toHexDigits(unit));
    }
    return escaped.toString();
  }

  /** A link from one document to another, both named from the same root. */
  public static String relative(String from, String to) {
    return "../".repeat(from.split("/", -1).length - 1) + escape(to);
  }
}
