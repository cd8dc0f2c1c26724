package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** The failures of many root modules, which often have one cause. */
public final class RootModuleFailures {
  private static final int FEW = 3;
  private static final int MOST_OF_ONE = 10;
  private static final Pattern POSITION =
      Pattern.compile("\\S+\\.(?:tf|tofu|hcl|json|tfvars)(?::[0-9]+)+");

  private record Message(String place, String text) {}

  private final Problems distinct = new Problems();
  private final Map<String, List<Message>> byCause = new LinkedHashMap<>();
  private final SortedSet<String> places = new TreeSet<>();
  private int unshown;

  /** {@code place} is the root module's name, and {@code path} is how messages spell its folder. */
  public void add(String place, String path, Failure failure) {
    places.add(place);
    distinct.add(failure);
    List<String> problems = failure.problems();
    for (String text : problems.subList(0, Math.min(FEW, problems.size()))) {
      byCause
          .computeIfAbsent(causeOf(text, List.of(path, place)), unused -> new ArrayList<>())
          .add(new Message(place, text));
    }
    unshown += Math.max(0, problems.size() - FEW);
  }

  /** A message's first line, less what says where it happened. */
  public static String causeOf(String message, List<String> spellings) {
    String cause = POSITION.matcher(message.lines().findFirst().orElse("")).replaceAll("");
    for (String spelling : spellings) {
      cause = cause.replaceAll("(?<![\\w./-])" + Pattern.quote(spelling) + "(?![\\w-])", "");
    }
    return cause;
  }

  /** The root modules that failed. */
  public SortedSet<String> places() {
    return places;
  }

  /**
   * Every message; or, if {@code grouped}, only the first of each cause that many root modules
   * have.
   */
  public List<String> messages(boolean grouped) {
    if (!grouped || (places.size() == 1 && unshown <= MOST_OF_ONE)) {
      return distinct.messages();
    }
    List<String> messages = new ArrayList<>();
    for (List<Message> group : byCause.values()) {
      List<String> where = group.stream().map(Message::place).distinct().toList();
      if (where.size() <= FEW) {
        group.stream()
            .map(Message::text)
            .distinct()
            .filter(Set.copyOf(distinct.messages())::contains)
            .forEach(messages::add);
      } else {
        messages.add(
            group.get(0).text
                + "\nThe same in "
                + where.size()
                + " root modules: "
                + MessageText.abridge(where, FEW)
                + ". -json prints each.");
      }
    }
    if (unshown > 0) {
      messages.add(
          "Only the first "
              + FEW
              + " errors of each root module are shown. -json prints "
              + unshown
              + " more.");
    }
    return messages;
  }
}
