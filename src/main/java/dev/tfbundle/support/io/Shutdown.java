package dev.tfbundle.support.io;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;

/** A hold on Java's shutdown: until it is closed, a signal leaves files and output as they are. */
public final class Shutdown implements AutoCloseable {
  private static final Set<Shutdown> HOLDS = ConcurrentHashMap.newKeySet();

  private final CountDownLatch asked = new CountDownLatch(1);
  private final Semaphore released = new Semaphore(0);

  private Shutdown() {}

  /** Runs the work as Java shuts down, once every hold is closed. */
  public static void atTheEnd(Runnable work) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  HOLDS.forEach(Shutdown::askAndWait);
                  work.run();
                }));
  }

  /** Holds back all that {@link #atTheEnd} was given. */
  public static Shutdown hold() {
    Shutdown hold = new Shutdown();
    HOLDS.add(hold);
    return hold;
  }

  private void askAndWait() {
    asked.countDown();
    released.acquireUninterruptibly();
    released.release();
  }

  /** Returns on a signal, or when this thread is interrupted. */
  public void await() {
    try {
      asked.await();
    } catch (InterruptedException askedToStop) {
      // The flag stays clear, so that the caller can still wait for its work to finish.
    }
  }

  @Override
  public void close() {
    HOLDS.remove(this);
    released.release();
  }
}
