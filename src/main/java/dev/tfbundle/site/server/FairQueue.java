package dev.tfbundle.site.server;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;

/**
 * Decides which waiting request gets a thread. One client never has them all, and the client with
 * the fewest goes first. Not thread-safe.
 */
final class FairQueue<T> {
  /** A request, and whose it is. */
  record Entry<T>(String client, T request) {}

  private final int threads;
  private final int share;
  private final Map<String, Queue<T>> waiting = new LinkedHashMap<>();
  private final Map<String, Integer> working = new HashMap<>();
  private int running;

  FairQueue(int threads) {
    this.threads = threads;
    // A share is large, since behind a proxy everyone is one client.
    this.share = threads - threads / 4;
  }

  void add(String client, T request) {
    waiting.computeIfAbsent(client, unused -> new ArrayDeque<>()).add(request);
  }

  /** The next request that may start, which counts as running until {@link #finish}. */
  Optional<Entry<T>> start() {
    Optional<String> next =
        waiting.keySet().stream()
            .filter(client -> running < threads && runningFor(client) < share)
            .min(Comparator.comparing(this::runningFor));
    return next.map(
        client -> {
          Queue<T> requests = requireNonNull(waiting.remove(client));
          T request = requests.remove();
          if (!requests.isEmpty()) {
            waiting.put(client, requests);
          }
          working.merge(client, 1, Integer::sum);
          running++;
          return new Entry<>(client, request);
        });
  }

  void finish(String client) {
    working.computeIfPresent(client, (unused, count) -> count == 1 ? null : count - 1);
    running--;
  }

  private int runningFor(String client) {
    return working.getOrDefault(client, 0);
  }

  int running() {
    return running;
  }

  int waiting() {
    return waiting.values().stream().mapToInt(Queue::size).sum();
  }

  void dropWaiting() {
    waiting.clear();
  }
}
