package dev.tfbundle.site.server;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads where a server is to listen, and where its clients reach it. */
public final class ListenAddresses {
  private static final Pattern LISTEN = Pattern.compile("(\\[[^\\]]+\\]|[\\w.-]*):([0-9]{1,5})");
  private static final Pattern SITE =
      Pattern.compile(
          "(https?://(?:\\[[0-9a-fA-F:.]+\\]|[\\w.-]+)(?::[0-9]{1,5})?)((?:/(?!\\.\\.?(?:/|$))[\\w.~-]+)*)/*");
  private static final int LAST_PORT = 65535;

  private ListenAddresses() {}

  /** With no host, it is every address of this machine. */
  public static InetSocketAddress listening(String text) {
    Matcher parts = LISTEN.matcher(text);
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > LAST_PORT) {
      throw new Failure("-listen must be HOST:PORT, as in 127.0.0.1:8080 or [::1]:8080.");
    }
    int port = Integer.parseInt(parts.group(2));
    InetSocketAddress address =
        parts.group(1).isEmpty()
            ? new InetSocketAddress(port)
            : new InetSocketAddress(parts.group(1), port);
    if (address.isUnresolved()) {
      throw new Failure(
          "-listen names " + MessageText.quote(parts.group(1)) + ", which has no address here.");
    }
    return address;
  }

  /** Whether the text is a host, with or without a port, and nothing else. */
  static boolean isHost(String text) {
    return !text.contains("/") && SITE.matcher("http://" + text).matches();
  }

  /** The path of a site's URL, with no final slash. */
  public static String prefixOf(String url) {
    Matcher parts = SITE.matcher(url);
    if (!parts.matches()) {
      throw new Failure(
          "-url must be like https://HOST[:PORT][/PATH], with no log-in or query, and only letters,"
              + " digits and \"._~-\" in its path.");
    }
    return parts.group(2);
  }
}
