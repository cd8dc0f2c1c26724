package dev.tfbundle.net;

import java.util.HashMap;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What the masked names of this run's mirrors stand for, so that cache keys can tell them apart.
 */
public final class MaskedMirrorNames {
  private final Map<String, SortedSet<String>> identities = new HashMap<>();

  public synchronized void add(String name, String identity) {
    identities.computeIfAbsent(name, unused -> new TreeSet<>()).add(identity);
  }

  /** Text for a cache key, never for showing. A name that was not added stands for itself. */
  public synchronized String identityOf(String name) {
    SortedSet<String> known = identities.get(name);
    return known == null ? name : String.join(" ", known);
  }
}
