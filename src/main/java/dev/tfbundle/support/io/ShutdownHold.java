package dev.tfbundle.support.io;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;

/** A hold on Java's shutdown: until it is closed, a signal leaves files and output as they are. */
public final class ShutdownHold implements AutoCloseable {
  private static final Set<ShutdownHold> HOLDS = ConcurrentHashMap.newKeySet();

  private final CountDownLatch asked = new CountDownLatch(1);
  private final Semaphore released = new Semaphore(0);

  private final Runnable onSignal;

  private ShutdownHold(Runnable onSignal) {
    this.onSignal = onSignal;
  }

  /** Runs the work as Java shuts down, once every hold is closed. */
  public static void atTheEnd(Runnable work) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  HOLDS.forEach(ShutdownHold::askAndWait);
                  work.run();
                }));
  }

  /** Holds back all that {@link #atTheEnd} was given. */
  public static ShutdownHold hold() {
    return hold(() -> {});
  }

  /** The same, and a signal interrupts this thread, so that it can end its work and clear up. */
  public static ShutdownHold holdAndInterrupt() {
    return hold(Thread.currentThread()::interrupt);
  }

  private static ShutdownHold hold(Runnable onSignal) {
    ShutdownHold hold = new ShutdownHold(onSignal);
    HOLDS.add(hold);
    return hold;
  }

  private void askAndWait() {
    asked.countDown();
    onSignal.run();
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
