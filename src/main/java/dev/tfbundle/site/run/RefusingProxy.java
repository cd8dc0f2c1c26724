package dev.tfbundle.site.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A proxy on loopback that refuses every request and notes its host. It never opens a connection.
 */
final class RefusingProxy implements Closeable {
  private static final int LONGEST_HEAD = 16 << 10;
  private static final int TIMEOUT_MILLIS = 5000;
  private static final Pattern TARGET =
      Pattern.compile("\\S+ (?:[\\w+.-]+://)?(?:[^/@\\s]*@)?([^/?#\\s]+)");
  private static final byte[] REFUSAL =
      "HTTP/1.1 403 Not in the bundle\r\nConnection: close\r\nContent-Length: 0\r\n\r\n"
          .getBytes(ISO_8859_1);

  private final ServerSocket listener;
  private final Set<String> hosts = new ConcurrentSkipListSet<>();

  RefusingProxy() throws IOException {
    listener = new ServerSocket(0, 0, InetAddress.getAllByName(LoopbackSite.HOST)[0]);
    start(this::accept);
  }

  String url() {
    return "http://" + LoopbackSite.HOST + ":" + listener.getLocalPort();
  }

  Set<String> hosts() {
    return hosts;
  }

  /** The host that a request line asks for, with its port unless that is the usual one. */
  static Optional<String> hostIn(String request) {
    return Optional.of(TARGET.matcher(request))
        .filter(Matcher::lookingAt)
        .map(target -> target.group(1).replaceFirst(":(443|80)$", ""));
  }

  private static void start(Runnable work) {
    Thread thread = new Thread(work, "bundle-proxy");
    thread.setDaemon(true);
    thread.start();
  }

  private void accept() {
    while (!listener.isClosed()) {
      try {
        Socket client = listener.accept();
        start(() -> refuse(client));
      } catch (IOException closedOrReset) {
        // Either way, nothing was let through.
      }
    }
  }

  private void refuse(Socket client) {
    try (client) {
      client.setSoTimeout(TIMEOUT_MILLIS);
      hostIn(readHead(new BufferedInputStream(client.getInputStream()))).ifPresent(hosts::add);
      client.getOutputStream().write(REFUSAL);
    } catch (IOException gone) {
      // The client has no use for the refusal any more.
    }
  }

  /**
   * All of it, since closing with bytes unread would reset the connection before the answer
   * arrives.
   */
  private static String readHead(InputStream in) throws IOException {
    StringBuilder head = new StringBuilder();
    while (head.length() < LONGEST_HEAD && head.indexOf("\r\n\r\n", head.length() - 4) < 0) {
      int next = in.read();
      if (next < 0) {
        break;
      }
      head.append((char) next);
    }
    return head.toString();
  }

  @Override
  public void close() throws IOException {
    listener.close();
  }
}
