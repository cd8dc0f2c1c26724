package dev.tfbundle.support;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Collects independent failures so that they are reported together. Thread-safe. */
public final class Problems {
  /** Work that may fail. */
  public interface Step {
    void run() throws IOException;
  }

  /** Work that may fail, and otherwise has a result. */
  public interface Computation<R> {
    R get() throws IOException;
  }

  /** The work for one item. */
  public interface Action<T> {
    void accept(T item) throws IOException;
  }

  private final Set<String> messages = new LinkedHashSet<>();
  private final Set<Object> events = new HashSet<>();
  private final List<Failure> failures = new ArrayList<>();

  public synchronized void add(Failure failure) {
    // A remembered failure, such as a host that is down, reaches everything that waited for it.
    if (events.add(failure.event())) {
      messages.addAll(failure.problems());
    }
    failures.add(failure);
  }

  public synchronized void add(String message) {
    messages.add(message);
  }

  public void attempt(Step step) {
    try {
      step.run();
    } catch (Failure failure) {
      add(failure);
    } catch (IOException e) {
      add(new Failure(Failure.reason(e), e));
    }
  }

  /** The result, or nothing if the work failed. */
  public <R> Optional<R> resultOf(Computation<R> work) {
    List<R> result = new ArrayList<>(1);
    attempt(() -> result.add(work.get()));
    return result.stream().findFirst();
  }

  /** Goes on past the items that fail. */
  public <T> void forEach(Iterable<T> items, Action<T> action) {
    for (T item : items) {
      attempt(() -> action.accept(item));
    }
  }

  /** The results of the items that succeeded, in their order. */
  public <T, R> List<R> map(Iterable<T> items, WorkerPool.Task<T, R> task) {
    List<R> results = new ArrayList<>();
    forEach(items, item -> results.add(task.apply(item)));
    return results;
  }

  public synchronized List<String> messages() {
    return List.copyOf(messages);
  }

  public synchronized void throwIfAny() {
    if (!messages.isEmpty()) {
      throw all();
    }
  }

  /** One failure that holds them all. */
  public synchronized Failure all() {
    Failure all = new Failure(messages(), failures.isEmpty() ? null : failures.get(0));
    failures.stream().skip(1).forEach(all::addSuppressed);
    return all;
  }
}
