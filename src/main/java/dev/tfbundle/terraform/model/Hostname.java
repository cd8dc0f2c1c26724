package dev.tfbundle.terraform.model;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.net.IDN;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A registry's host and optional port, normalised. {@code ascii} is the punycode form. */
public record Hostname(String ascii) implements Comparable<Hostname> {
  private static final Pattern HOST_AND_PORT = Pattern.compile("([^:]{1,253})(?::0*([0-9]{1,5}))?");
  private static final int HIGHEST_PORT = 65535;

  /** In a module's source, this stands for the Enterprise host that runs the root module. */
  public static final Hostname GENERIC = new Hostname("localterraform.com");

  /** Reads a host as Terraform does in an address, where punycode is not allowed. */
  public static Hostname parse(String text) {
    if (("." + text.toLowerCase(Locale.ROOT)).contains(".xn--")) {
      throw invalid(text, "write it in Unicode, not punycode");
    }
    return parseAllowingPunycode(text);
  }

  public static Hostname parseAllowingPunycode(String text) {
    Matcher parts = HOST_AND_PORT.matcher(text);
    if (!parts.matches() || text.contains("/")) {
      throw invalid(text, "it is a name with an optional :port, and no scheme or path");
    }
    int port = parts.group(2) == null ? 443 : Integer.parseInt(parts.group(2));
    if (port > HIGHEST_PORT) {
      throw invalid(text, "the port is too high");
    }
    try {
      String name = IDN.toASCII(parts.group(1), IDN.USE_STD3_ASCII_RULES).toLowerCase(Locale.ROOT);
      if (name.isEmpty() || name.startsWith(".")) {
        throw invalid(text, "it has an empty label");
      }
      return new Hostname(port == 443 ? name : name + ":" + port);
    } catch (IllegalArgumentException e) {
      throw invalid(text, "its labels may hold only letters, digits and inner dashes");
    }
  }

  private static Failure invalid(String text, String reason) {
    return new Failure(MessageText.quote(text) + " is not a valid host name: " + reason + ".");
  }

  /** Whether a call's address can mean a package's. {@link #GENERIC} can mean any host. */
  public static boolean mayName(String called, String held) {
    return called.equals(held)
        || (called.startsWith(GENERIC + "/")
            && called.equals(held.replaceFirst("^[^/]*", GENERIC.toString())));
  }

  public boolean isPublicRegistry() {
    return Stream.of(Tool.values()).anyMatch(tool -> tool.defaultHost().equals(this));
  }

  @Override
  public int compareTo(Hostname other) {
    return ascii.compareTo(other.ascii);
  }

  /** The Unicode form, which lock files and mirror directories use. */
  @Override
  public String toString() {
    if (!ascii.contains("xn--")) {
      return ascii;
    }
    int colon = ascii.indexOf(':');
    return colon < 0
        ? IDN.toUnicode(ascii)
        : IDN.toUnicode(ascii.substring(0, colon)) + ascii.substring(colon);
  }

  /** Whether a host, with or without a port, is this machine. */
  public static boolean isLoopback(String host) {
    return host.matches("(?i)(localhost|.*\\.localhost|127\\.[0-9.]+|\\[::1])(:[0-9]+)?");
  }
}
