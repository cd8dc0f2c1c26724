package dev.tfbundle.support;

import java.io.IOException;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Collects independent failures so that they are reported together. Thread-safe. */
public final class Problems {
  /** Work that may fail. */
  public interface Step {
    void run() throws IOException;
  }

  private final Set<String> messages = new LinkedHashSet<>();
  private final Set<Object> events = new HashSet<>();
  private @Nullable Failure first;

  public synchronized void add(Failure failure) {
    // A remembered failure, such as a host that is down, reaches everything that waited for it.
    if (events.add(failure.event())) {
      messages.addAll(failure.problems());
    }
    if (first == null) {
      first = failure;
    }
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

  public synchronized List<String> messages() {
    return List.copyOf(messages);
  }

  public synchronized void throwIfAny() {
    if (!messages.isEmpty()) {
      throw new Failure(messages(), first);
    }
  }
}
