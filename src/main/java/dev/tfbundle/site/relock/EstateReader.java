package dev.tfbundle.site.relock;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ModuleTree;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootFinder;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.Omission;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/** Finds and reads root modules with nothing but a bundle, and notes the modules that it lacks. */
final class EstateReader {
  /** A root module as one core reads it. */
  record Reading(RootModule root, OfflineModules modules) {}

  private final Holdings holdings;
  private final BundledPackages packages;
  private final OfflineModules.Installed policy;
  private final Shortfall shortfall;
  private final Environment environment;
  private final Reporter reporter;

  EstateReader(
      Holdings holdings,
      BundledPackages packages,
      OfflineModules.Installed policy,
      Shortfall shortfall,
      Environment environment,
      Reporter reporter) {
    this.holdings = holdings;
    this.packages = packages;
    this.policy = policy;
    this.shortfall = shortfall;
    this.environment = environment;
    this.reporter = reporter;
  }

  OfflineModules locatorFor(Path directory) {
    return new OfflineModules(directory, holdings, packages, policy);
  }

  /** {@code stackSources} is left knowing what Terragrunt stacks took, and what they could not. */
  List<Root> roots(
      Path directory, boolean recursive, Exclusions exclusions, OfflineModules stackSources) {
    RootFinder finder =
        new RootFinder(holdings.manifest.core(), stackSources, exclusions, environment);
    try {
      List<Root> found = recursive ? finder.under(directory, "") : finder.at(directory);
      return found.stream()
          .filter(root -> !exclusions.covers(root.directory()) && !passesOver(root))
          .toList();
    } catch (Failure failure) {
      // A stack may seem to have no units only because their source is missing.
      if (stackSources.unread().isEmpty()) {
        throw failure;
      }
      return List.of();
    } finally {
      shortfall.addModules(stackSources);
    }
  }

  /**
   * An example or a fixture is passed over if its code has a fault, or if the build left it out.
   */
  private boolean passesOver(Root root) {
    if (!root.isOptional()) {
      return false;
    }
    Optional<String> reason =
        holdings.manifest.omitted().stream()
            .filter(omission -> root.directory().endsWith(omission.name()))
            .map(Omission::reason)
            .findFirst();
    String name = environment.display(root.directory());
    try {
      ModuleTree.read(
          name, root, holdings.manifest.core(), locatorFor(root.directory()), environment);
    } catch (Failure failure) {
      if (!failure.involves(NotFound.class) && !failure.involves(Obstacle.class)) {
        reason = failure.problems().get(0).lines().findFirst();
      }
    }
    reason.ifPresent(
        cause ->
            reporter.warn(
                "A test, example or uncalled module is left out",
                name,
                name + " is left out: " + cause));
    return reason.isPresent();
  }

  Reading read(Root root, Core core) {
    OfflineModules modules = locatorFor(root.directory());
    Problems problems = new Problems();
    Optional<RootModule> read =
        problems.resultOf(
            () ->
                ModuleTree.read(
                    environment.display(root.directory()), root, core, modules, environment));
    shortfall.addModules(modules);
    if (read.isEmpty()) {
      modules.unread().forEach(problems::add);
      problems.throwIfAny();
    }
    return new Reading(read.orElseThrow(), modules);
  }
}
