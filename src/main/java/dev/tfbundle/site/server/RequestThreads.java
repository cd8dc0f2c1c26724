package dev.tfbundle.site.server;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** Runs so many requests at once, queues the rest, and drops the clients that are too slow. */
final class RequestThreads implements Executor {
  private static final long ROUND_MILLIS = 100;
  // While others wait for a thread, a slow client has only this much of its usual time.
  private static final double BUSY_TIMEOUT_SHARE = 0.1;

  private final ServerLimits limits;
  private final ExecutorService pool = Executors.newCachedThreadPool(RequestThreads::daemon);
  private final Map<Thread, ClientTimeout> working = new ConcurrentHashMap<>();
  private final FairQueue<Runnable> queue;
  private final CountDownLatch closed = new CountDownLatch(1);

  RequestThreads(ServerLimits limits) {
    this.limits = limits;
    this.queue = new FairQueue<>(limits.atOnce());
    pool.execute(this::watch);
  }

  static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "bundle-server");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public synchronized void execute(Runnable request) {
    queue.add(ClientAddress.of(request), request);
    startNext();
  }

  private void startNext() {
    queue.start().ifPresent(next -> pool.execute(() -> work(next.client(), next.request())));
  }

  /** That of the request which this thread runs. */
  ClientTimeout clientTimeout() {
    return requireNonNull(working.get(Thread.currentThread()));
  }

  private void work(String client, Runnable request) {
    ClientTimeout clientTimeout = new ClientTimeout();
    working.put(Thread.currentThread(), clientTimeout);
    try {
      // The JDK shakes hands and reads the headers on this thread, before it calls the handler.
      clientTimeout.begin(limits.request());
      request.run();
    } finally {
      clientTimeout.end();
      working.remove(Thread.currentThread());
      finishAndStartNext(client);
    }
  }

  private synchronized void finishAndStartNext(String client) {
    queue.finish(client);
    startNext();
    notifyAll();
  }

  private synchronized int waitingCount() {
    return queue.waiting();
  }

  private void watch() {
    try {
      while (!closed.await(ROUND_MILLIS, TimeUnit.MILLISECONDS)) {
        int waitingCount = waitingCount();
        for (ClientTimeout clientTimeout : working.values()) {
          if (clientTimeout.dropBeyond(waitingCount > 0 ? BUSY_TIMEOUT_SHARE : 1)) {
            waitingCount--;
          }
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns whether every request ended in that time. */
  synchronized boolean awaitIdle(Duration limit) {
    long deadline = System.nanoTime() + limit.toNanos();
    try {
      while (queue.running() > 0 && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return queue.running() == 0;
  }

  synchronized void close() {
    queue.dropWaiting();
    closed.countDown();
    pool.shutdown();
  }
}
