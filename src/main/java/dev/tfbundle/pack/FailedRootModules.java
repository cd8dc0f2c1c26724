package dev.tfbundle.pack;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.rootmodule.RootModuleFailures;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SecretMasker;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;

/**
 * The root modules that cannot be bundled: those that are left out, and those that fail the build.
 */
final class FailedRootModules {
  private static final int NAMES_SHOWN = 5;

  private final boolean keepGoing;
  private final Environment environment;
  private final Reporter reporter;
  private final Map<String, OmittedRoot> omitted = new TreeMap<>();
  private final RootModuleFailures broken = new RootModuleFailures();

  FailedRootModules(boolean keepGoing, Environment environment, Reporter reporter) {
    this.keepGoing = keepGoing;
    this.environment = environment;
    this.reporter = reporter;
  }

  /** {@code common} is the folder that names start from, whose path the manifest must not hold. */
  void add(
      String name, DiscoveredRootModule root, Failure failure, Path common, Problems problems) {
    if (failure.involves(FatalFailure.class)) {
      problems.add(failure);
    } else if (!root.isOptional() && !keepGoing) {
      broken.add(name, environment.display(root.directory()), failure);
    } else if (!isLeftOut(name)) {
      String cause = SecretMasker.scrub(failure.summary());
      omitted.put(
          name,
          new OmittedRoot(
              name,
              cause.replaceAll(
                  "(?<![\\w./-])" + Pattern.quote(environment.display(common) + "/"), "")));
      reporter.warn(
          root.isOptional()
              ? "A test, example or uncalled module is left out"
              : "A root module is left out",
          name,
          name + " is left out: " + cause);
    }
  }

  boolean isLeftOut(String name) {
    return omitted.containsKey(name);
  }

  List<OmittedRoot> omitted() {
    return List.copyOf(omitted.values());
  }

  /** Adds the failures, and then their total. */
  void conclude(int rootModules, Problems problems) {
    broken.messages(reporter.isBrief()).forEach(problems::add);
    Set<String> names = broken.places();
    if (!names.isEmpty() && rootModules > 1) {
      problems.add(
          names.size()
              + " of "
              + rootModules
              + " root modules cannot be bundled: "
              + MessageText.abridge(names, reporter.isBrief() ? NAMES_SHOWN : names.size())
              + ".\n"
              + "Fix them, leave folders out with -exclude=GLOB, or bundle the others with"
              + " -keep-going.");
    }
    if (rootModules > 0 && omitted.size() == rootModules) {
      problems.add("None of the root modules can be bundled.");
    }
  }
}
