package dev.tfbundle.cli.output;

import dev.tfbundle.support.MessageText;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Warnings held back by kind, so that hundreds of one kind take three lines. */
final class WarningGroups {
  private static final int FEW = 3;

  private record Warning(String place, String message) {}

  // Workers report in any order, and the output should not depend on it.
  private static final Comparator<Warning> ORDER =
      Comparator.comparing(Warning::place).thenComparing(Warning::message);

  private final Map<String, SortedSet<Warning>> kinds = new TreeMap<>();

  void add(String kind, String place, String message) {
    kinds.computeIfAbsent(kind, unused -> new TreeSet<>(ORDER)).add(new Warning(place, message));
  }

  /** The few of a kind in full, or else one message for them all. */
  List<String> messages() {
    List<String> messages = new ArrayList<>();
    for (Map.Entry<String, SortedSet<Warning>> kind : kinds.entrySet()) {
      List<String> distinct = kind.getValue().stream().map(Warning::message).distinct().toList();
      if (distinct.size() <= FEW) {
        messages.addAll(distinct);
      } else {
        messages.add(summary(kind.getKey(), kind.getValue()));
      }
    }
    return messages;
  }

  private static String summary(String kind, SortedSet<Warning> warnings) {
    List<String> places = warnings.stream().map(Warning::place).distinct().toList();
    return kind.replaceFirst("\\.$", "")
        + " ("
        + warnings.size()
        + " times; -json prints each)\nIn "
        + MessageText.abridge(places, FEW)
        + ". The first:\n"
        + warnings.first().message().lines().findFirst().orElse("");
  }
}
