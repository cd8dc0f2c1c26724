package dev.tfbundle.site.server;

import java.time.Duration;
import java.util.Properties;

/**
 * What clients may cost.
 *
 * @param atOnce how many requests are worked on together; the rest wait their turn
 * @param request the time to send a request's headers, and the same again for its body
 * @param stall how long a download may make no progress
 * @param closing how long running requests have to finish when the server closes
 */
record ServerLimits(int atOnce, Duration request, Duration stall, Duration closing) {
  static final ServerLimits STATED =
      new ServerLimits(512, Duration.ofSeconds(20), Duration.ofSeconds(60), Duration.ofSeconds(60));
  static final int BODY_BYTES = 1 << 20;
  static final int BACKLOG = 4096;
  // More than one address has ports, so that no client can take them all. A waiting one costs
  // little.
  private static final int CONNECTIONS = 70_000;

  private static final int HEADER_BYTES = 32 << 10;
  private static final int IDLE_SECONDS = 20;

  /** The JDK reads these once, as its first server is made. What the user has set stands. */
  static void configureTheJdk() {
    Properties properties = System.getProperties();
    properties.putIfAbsent("jdk.httpserver.maxConnections", Integer.toString(CONNECTIONS));
    properties.putIfAbsent(
        "sun.net.httpserver.maxIdleConnections", Integer.toString(STATED.atOnce));
    properties.putIfAbsent("sun.net.httpserver.maxReqHeaderSize", Integer.toString(HEADER_BYTES));
    properties.putIfAbsent("sun.net.httpserver.idleInterval", Integer.toString(IDLE_SECONDS));
    properties.putIfAbsent("sun.net.httpserver.clockTick", "1000");
    // Headers and body are written apart, and the body would wait for a delayed acknowledgement.
    properties.putIfAbsent("sun.net.httpserver.nodelay", "true");
  }
}
