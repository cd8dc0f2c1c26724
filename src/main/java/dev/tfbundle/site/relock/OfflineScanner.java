package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.estate.rootmodule.RootModule;
import dev.tfbundle.estate.rootmodule.RootModuleReader;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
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
  private final OfflineBundle bundle;
  private final ScanOptions options;
  private final OfflineModuleLocator.Installed policy;
  private final RootModuleReader reader;

  OfflineScanner(OfflineBundle bundle, ScanOptions options, OfflineModuleLocator.Installed policy) {
    this.bundle = bundle;
    this.options = options;
    this.policy = policy;
    this.reader = new RootModuleReader(options);
    this.missingDependencies = new MissingDependencies(bundle.manifest());
  }

  /** For what belongs to no root module, and so is never installed in one. */
  OfflineModuleLocator bundleOnly() {
    return new OfflineModuleLocator(null, options.environment(), bundle, policy);
  }

  /**
   * {@code stackSources} is left knowing what Terragrunt stacks took. What they could not is a
   * problem.
   */
  CodeScan scan(List<FolderSearch> searches, OfflineModuleLocator stackSources, Problems problems) {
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
  ScannedRootModule<OfflineModuleLocator> read(
      DiscoveredRootModule root, List<Core> cores, @Nullable Core named) {
    Deque<OfflineModuleLocator> locators = new ArrayDeque<>();
    Supplier<OfflineModuleLocator> next =
        () -> {
          locators.push(
              new OfflineModuleLocator(root.directory(), options.environment(), bundle, policy));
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
