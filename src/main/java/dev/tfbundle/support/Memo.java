package dev.tfbundle.support;

import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;

/** Computes each key's value, or its failure, once, however many threads ask. */
public final class Memo<K, V> {
  private final Map<K, FutureTask<V>> tasks = new ConcurrentHashMap<>();

  public V get(K key, Callable<V> compute) {
    FutureTask<V> task = tasks.computeIfAbsent(key, unused -> new FutureTask<>(compute));
    task.run();
    return WorkerPool.await(task);
  }
}
