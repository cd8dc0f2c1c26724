package dev.tfbundle.support;

import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** A fixed pool whose failures are collected, in the order of the input. */
public final class WorkerPool implements AutoCloseable {
  /** The work for one item. */
  public interface Task<T, R> {
    R apply(T item) throws IOException;
  }

  private final ExecutorService pool;

  public WorkerPool(int threads) {
    pool =
        Executors.newFixedThreadPool(
            threads,
            task -> {
              Thread thread = new Thread(task, "bundle-worker");
              thread.setDaemon(true);
              return thread;
            });
  }

  /** The results of the items that succeeded; the others are added to {@code problems}. */
  public <T, R> Map<T, R> map(Collection<T> items, Problems problems, Task<T, R> task) {
    Map<T, Future<R>> running = new LinkedHashMap<>();
    for (T item : items) {
      running.computeIfAbsent(item, key -> pool.submit(() -> task.apply(key)));
    }
    Map<T, R> results = new LinkedHashMap<>();
    problems.forEach(running.entrySet(), job -> results.put(job.getKey(), await(job.getValue())));
    return results;
  }

  /** The results of all items, or else the failures of all that failed. */
  public <T, R> Map<T, R> map(Collection<T> items, Task<T, R> task) {
    Problems problems = new Problems();
    Map<T, R> results = map(items, problems, task);
    problems.throwIfAny();
    return results;
  }

  /** Runs every item, and then throws the failures of all that failed. */
  public <T> void forEach(Collection<T> items, Problems.Action<T> action) {
    map(
        items,
        item -> {
          action.accept(item);
          return item;
        });
  }

  /** Starts work that remembers its own result or failure, for whoever asks for it later. */
  public void start(Runnable work) {
    pool.execute(new FutureTask<>(work, true));
  }

  /** Starts work that the caller will {@link #await}. */
  public Future<?> submit(Runnable work) {
    return pool.submit(work);
  }

  /** Runs work on a thread of its own, which does not keep the program alive. */
  public static void background(Runnable work) {
    Thread thread = new Thread(work, "bundle-worker");
    thread.setDaemon(true);
    thread.start();
  }

  /** As {@link #background}, for work that the caller will {@link #await}. */
  public static <V> Future<V> submitInBackground(Callable<V> work) {
    FutureTask<V> task = new FutureTask<>(work);
    background(task);
    return task;
  }

  /** Waits for a result, and throws what the work threw. */
  public static <V> V await(Future<V> future) {
    try {
      return future.get();
    } catch (InterruptedException e) {
      throw interrupted(e);
    } catch (ExecutionException e) {
      Throwable cause = e.getCause();
      if (cause instanceof RuntimeException unchecked) {
        throw unchecked;
      }
      if (cause instanceof Error error) {
        throw error;
      }
      if (cause instanceof IOException io) {
        throw new Failure(Failure.reason(io), io);
      }
      throw new IllegalStateException(e);
    }
  }

  public static void sleep(Duration duration) {
    try {
      Thread.sleep(duration.toMillis());
    } catch (InterruptedException e) {
      throw interrupted(e);
    }
  }

  public static Failure interrupted(InterruptedException cause) {
    Thread.currentThread().interrupt();
    return new Failure("Interrupted.", cause);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }

  /** Interrupts the work that is running, and returns once it has ended. */
  public void closeAndWait() {
    close();
    boolean interrupted = Thread.interrupted();
    try {
      pool.awaitTermination(1, TimeUnit.MINUTES);
    } catch (InterruptedException again) {
      interrupted = true;
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }
}
