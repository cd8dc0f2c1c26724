package dev.tfbundle.pack;

import dev.tfbundle.estate.Root;
import dev.tfbundle.format.manifest.Omission;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Secrets;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * The root modules that cannot be bundled: those that are left out, and those that fail the build.
 */
final class Casualties {
  private final boolean keepGoing;
  private final Reporter reporter;
  private final Map<String, Omission> omitted = new TreeMap<>();
  private final Set<String> broken = new TreeSet<>();

  Casualties(boolean keepGoing, Reporter reporter) {
    this.keepGoing = keepGoing;
    this.reporter = reporter;
  }

  /**
   * {@code estate} is how messages begin a path in the estate, which the manifest must not hold.
   */
  void add(String name, Root root, Failure failure, String estate, Problems problems) {
    if (failure.involves(Obstacle.class)) {
      problems.add(failure);
    } else if (root.isOptional() || keepGoing) {
      String cause = Secrets.scrub(failure.problems().get(0).lines().findFirst().orElse(""));
      String kind =
          root.isOptional()
              ? "A test, example or uncalled module is left out"
              : "A root module is left out";
      if (omitted.putIfAbsent(
              name,
              new Omission(
                  name, cause.replaceAll("(?<![\\w./-])" + Pattern.quote(estate + "/"), "")))
          == null) {
        reporter.warn(kind, name, name + " is left out: " + cause);
      }
    } else {
      broken.add(name);
      problems.add(failure);
    }
  }

  boolean isLeftOut(String name) {
    return omitted.containsKey(name);
  }

  List<Omission> omitted() {
    return List.copyOf(omitted.values());
  }

  void conclude(int rootModules, Problems problems) {
    if (!broken.isEmpty() && rootModules > 1) {
      problems.add(
          broken.size()
              + " of "
              + rootModules
              + " root modules cannot be bundled: "
              + String.join(broken.size() > 3 ? "\n" : ", ", broken)
              + ".\n"
              + "Mend them, leave folders out with -exclude=GLOB, or bundle the others with"
              + " -keep-going.");
    }
    if (rootModules > 0 && omitted.size() == rootModules) {
      problems.add("None of the root modules can be bundled.");
    }
  }
}
