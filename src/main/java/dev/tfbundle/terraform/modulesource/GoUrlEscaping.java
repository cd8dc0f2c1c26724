package dev.tfbundle.terraform.modulesource;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Failure;
import java.net.URLDecoder;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Escapes URLs as Go does, since Terraform records them, and hands them to git, in that form. */
final class GoUrlEscaping {
  private static final String PLAIN_IN_PATH = "$&+,/:;=@";
  private static final Pattern ESCAPED_PATH = Pattern.compile("[\\w.~$&+,/:;=@!'()*\\[\\]%-]*");
  private static final Pattern PARTS =
      Pattern.compile("([^:/]+)://(?:([^/#]*)@)?([^/#]*)([^#]*)(.*)");

  private GoUrlEscaping() {}

  /** A URL without a query, as it comes out when Go has read it and written it again. */
  static String rewritten(String url) {
    Matcher parts = PARTS.matcher(url);
    if (!parts.matches()) {
      int colon = url.indexOf(':') + 1;
      return url.substring(0, colon).toLowerCase(Locale.ROOT) + url.substring(colon);
    }
    String user =
        parts.group(2) == null
            ? ""
            : Stream.of(parts.group(2).split(":", 2))
                .map(part -> escape(unescape(part), "$&+,;="))
                .collect(joining(":", "", "@"));
    String path = parts.group(4);
    return parts.group(1).toLowerCase(Locale.ROOT)
        + "://"
        + user
        + parts.group(3)
        + (ESCAPED_PATH.matcher(path).matches() ? path : reescapedPath(path))
        + parts.group(5);
  }

  /** Escapes a path in which a "%" stands for itself. */
  static String escapedPath(String path) {
    return escape(path.getBytes(UTF_8), PLAIN_IN_PATH);
  }

  static String reescapedPath(String path) {
    return escape(unescape(path), PLAIN_IN_PATH);
  }

  /** The parameters in the order of their names, each with a "=" and escaped afresh. */
  static String sortedQuery(String query) {
    return Stream.of(query.split("&", -1))
        .filter(pair -> !pair.isEmpty())
        .map(pair -> pair.split("=", 2))
        .sorted(Comparator.comparing(pair -> decodeParameter(pair[0])))
        .map(
            pair ->
                reescapedParameter(pair[0])
                    + "="
                    + reescapedParameter(pair.length > 1 ? pair[1] : ""))
        .collect(joining("&"));
  }

  static String decodePath(String text) {
    return new String(unescape(text), UTF_8);
  }

  static String decodeParameter(String text) {
    return decodePath(text.replace('+', ' '));
  }

  private static String reescapedParameter(String text) {
    return escape(unescape(text.replace('+', ' ')), " ").replace(' ', '+');
  }

  private static String escape(byte[] bytes, String alsoPlain) {
    StringBuilder text = new StringBuilder();
    for (byte each : bytes) {
      if (each > 0
          && (Character.isLetterOrDigit(each) || ("-_.~" + alsoPlain).indexOf(each) >= 0)) {
        text.append((char) each);
      } else {
        text.append('%').append(HexFormat.of().withUpperCase().toHexDigits(each));
      }
    }
    return text.toString();
  }

  private static byte[] unescape(String text) {
    // One character to a byte, so that escapes that are not UTF-8 survive.
    String bytes = new String(text.replace("+", "%2B").getBytes(UTF_8), ISO_8859_1);
    try {
      return URLDecoder.decode(bytes, ISO_8859_1).getBytes(ISO_8859_1);
    } catch (IllegalArgumentException e) {
      throw new Failure("This module source has a % that is not followed by two hex digits.", e);
    }
  }
}
