package dev.tfbundle.site.server;

import java.time.Duration;

/**
 * How long one thread will wait for its client. An interrupt closes whichever channel the thread
 * uses next, so one is sent only during such a wait, and never while a bundle's file is read.
 */
final class ClientTimeout {
  private final Thread thread = Thread.currentThread();
  private long since;
  private long allowed;
  private boolean waiting;
  private boolean lost;

  synchronized void begin(Duration limit) {
    since = System.nanoTime();
    allowed = limit.toNanos();
    waiting = true;
    lost = false;
  }

  /** Only the waiting thread may call this. */
  synchronized void end() {
    waiting = false;
    Thread.interrupted();
  }

  /** Drops the client if it has used that share of its time, and returns whether it did. */
  synchronized boolean dropBeyond(double share) {
    if (!waiting || System.nanoTime() - since < allowed * share) {
      return false;
    }
    waiting = false;
    lost = true;
    thread.interrupt();
    return true;
  }

  synchronized boolean isLost() {
    return lost;
  }
}
