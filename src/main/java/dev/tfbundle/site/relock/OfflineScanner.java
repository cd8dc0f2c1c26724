package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRoot;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.RootReader;
import dev.tfbundle.estate.rootmodule.ScannedRoot;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.model.Core;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Runs the scan with nothing but a bundle to take modules from, and notes the modules that it
 * lacks.
 */
final class OfflineScanner {
  final MissingDependencies missingDependencies;
  private final LocalBundle bundle;
  private final ScanOptions options;
  private final OfflineModules.Installed policy;
  private final RootReader reader;

  OfflineScanner(LocalBundle bundle, ScanOptions options, OfflineModules.Installed policy) {
    this.bundle = bundle;
    this.options = options;
    this.policy = policy;
    this.reader = new RootReader(options);
    this.missingDependencies = new MissingDependencies(bundle.manifest());
  }

  /** For what belongs to no root module, and so is never installed in one. */
  OfflineModules bundleOnly() {
    return new OfflineModules(null, options.environment(), bundle, policy);
  }

  /**
   * {@code stackSources} is left knowing what Terragrunt stacks took. What they could not is a
   * problem.
   */
  CodeScan scan(List<FolderSearch> searches, OfflineModules stackSources, Problems problems) {
    CodeScan scan = new CodeScan(searches, options, stackSources);
    missingDependencies.addModules(stackSources);
    stackSources.unread().forEach(problems::add);
    // A stack may seem to have no units only because their source is missing.
    if (stackSources.unread().isEmpty()) {
      scan.requireRoots(problems);
    }
    return scan;
  }

  /** A missing module is no failure here: the locator's {@code unread} has it. */
  ScannedRoot<OfflineModules> read(DiscoveredRoot root, List<Core> cores, @Nullable Core named) {
    Deque<OfflineModules> locators = new ArrayDeque<>();
    Supplier<OfflineModules> next =
        () -> {
          locators.push(
              new OfflineModules(root.directory(), options.environment(), bundle, policy));
          return locators.element();
        };
    try {
      return reader.read(options.environment().display(root.directory()), root, cores, named, next);
    } catch (Failure failure) {
      Problems problems = new Problems();
      problems.add(failure);
      locators.stream().limit(1).forEach(last -> last.unread().forEach(problems::add));
      throw problems.all();
    } finally {
      locators.stream().limit(1).forEach(missingDependencies::addModules);
    }
  }

  LockedProviders lockFileOf(RootModule root, boolean upgrade) {
    return upgrade
        ? LockedProviders.upgrading(root, options.tool(), options.environment())
        : LockedProviders.of(root, options.tool(), options.environment());
  }
}
