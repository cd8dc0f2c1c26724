package dev.tfbundle.site.server;

import java.io.IOException;
import java.net.InetSocketAddress;

/**
 * The JDK's server names a client only once its headers have come, which takes a thread. Before
 * that, the address is in a private field, which the launcher opens to {@code serve}.
 */
final class ClientAddress {
  private ClientAddress() {}

  /** Empty where the field is closed. All clients then count as one. */
  static String of(Runnable request) {
    try {
      java.lang.reflect.Field field = request.getClass().getDeclaredField("chan");
      return field.trySetAccessible()
              && field.get(request) instanceof java.nio.channels.SocketChannel channel
              && channel.getRemoteAddress() instanceof InetSocketAddress client
          ? client.getAddress().getHostAddress()
          : "";
    } catch (ReflectiveOperationException | IOException unknown) {
      return "";
    }
  }
}
