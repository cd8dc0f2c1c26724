package dev.tfbundle.support;

import java.util.Collections;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Unmodifiable copies of sorted collections, as {@code List.copyOf} gives of lists. */
public final class UnmodifiableCopies {
  private UnmodifiableCopies() {}

  public static <K, V> SortedMap<K, V> of(SortedMap<K, V> map) {
    return Collections.unmodifiableSortedMap(new TreeMap<>(map));
  }

  public static <T> SortedSet<T> of(SortedSet<T> set) {
    return Collections.unmodifiableSortedSet(new TreeSet<>(set));
  }
}
