package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.support.Reporter;
import java.util.SortedMap;
import java.util.concurrent.ConcurrentSkipListMap;

/**
 * Holds the warnings of modules that are fetched together, so that their order does not depend on
 * which finishes first. Thread-safe.
 */
final class SortedWarnings {
  private record Warning(String kind, String place) {}

  private final SortedMap<String, Warning> byMessage = new ConcurrentSkipListMap<>();

  void warn(String kind, String place, String message) {
    byMessage.put(message, new Warning(kind, place));
  }

  void reportTo(Reporter reporter) {
    byMessage.forEach((message, warning) -> reporter.warn(warning.kind, warning.place, message));
  }
}
