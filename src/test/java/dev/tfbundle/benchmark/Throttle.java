package dev.tfbundle.benchmark;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/**
 * A TCP proxy on loopback that paces replies. nginx's own {@code limit_rate} gives every request a
 * burst, which would flatter a client that asks for many ranges.
 */
final class Throttle implements AutoCloseable {
  static final double UNLIMITED = Double.POSITIVE_INFINITY;

  private final ServerSocket listener =
      new ServerSocket(0, 200, InetAddress.getByName("127.0.0.1"));
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final int serverPort;
  private final double eachConnection;
  private final Pace link;

  /** Speeds are in MB a second. */
  Throttle(int serverPort, double eachConnection, double wholeLink) throws IOException {
    this.serverPort = serverPort;
    this.eachConnection = eachConnection;
    link = new Pace(wholeLink);
    threads.execute(this::accept);
  }

  int port() {
    return listener.getLocalPort();
  }

  private void accept() {
    try {
      while (true) {
        Socket client = listener.accept();
        Socket server = new Socket("127.0.0.1", serverPort);
        client.setTcpNoDelay(true);
        server.setTcpNoDelay(true);
        threads.execute(() -> relay(client, server, List.of()));
        threads.execute(() -> relay(server, client, List.of(new Pace(eachConnection), link)));
      }
    } catch (IOException e) {
      if (!listener.isClosed()) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static void relay(Socket from, Socket to, List<Pace> paces) {
    byte[] buffer = new byte[64 * 1024];
    try (from;
        to) {
      InputStream in = from.getInputStream();
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        for (Pace pace : paces) {
          TimeUnit.NANOSECONDS.sleep(pace.nanosToWait(count));
        }
        to.getOutputStream().write(buffer, 0, count);
      }
    } catch (IOException hungUp) {
      // Either end may hang up, and closing both sockets tells the other.
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    threads.shutdownNow();
  }

  /** Hands out time on one wire. */
  private static final class Pace {
    /** A thread that wakes late may catch up this much, which is also the largest burst. */
    private static final long SLACK_NANOS = 10_000_000;

    private final double nanosPerByte;
    private long freeAt = System.nanoTime();

    Pace(double megabytesPerSecond) {
      nanosPerByte = 1000 / megabytesPerSecond;
    }

    synchronized long nanosToWait(int bytes) {
      long now = System.nanoTime();
      freeAt = Math.max(freeAt, now - SLACK_NANOS) + (long) (bytes * nanosPerByte);
      return freeAt - now;
    }
  }
}
