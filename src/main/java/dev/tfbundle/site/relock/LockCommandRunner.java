package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.RootModuleFailures;
import dev.tfbundle.estate.rootmodule.ScannedRootModule;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fits every root module that the scan finds to a bundle, for {@code lock} and for {@code test}.
 */
public final class LockCommandRunner {
  /**
   * What became of one root module. It has a result, a failure, or a reason why it is left out.
   *
   * @param reading null if it was not read
   */
  public record Outcome(
      DiscoveredRootModule root,
      @Nullable OfflineRootModule reading,
      @Nullable LockResult result,
      @Nullable Failure failure,
      @Nullable String leftOut) {}

  /** {@code problems} are those of no one root module. */
  public record Report(
      List<Outcome> outcomes,
      RootModuleFailures failures,
      List<String> problems,
      MissingDependencies missingDependencies) {
    public List<LockResult> results() {
      return outcomes.stream().flatMap(outcome -> Stream.ofNullable(outcome.result)).toList();
    }

    public long leftOut() {
      return outcomes.stream().filter(outcome -> outcome.leftOut != null).count();
    }
  }

  private final OfflineBundle bundle;
  private final Environment environment;
  private final Reporter reporter;
  private final OfflineScanner reader;
  private final LockFilePlanner planner;
  private final LockFileWriter writer;
  private final LockFileChecker checker;

  private LockCommandRunner(
      OfflineBundle bundle,
      ScanOptions options,
      OfflineModuleLocator.Installed policy,
      @Nullable Core named,
      Reporter reporter) {
    if (!bundle.manifest().core().readsLockFiles()) {
      throw new Failure(
          "This bundle is for " + bundle.manifest().core() + ", and lock files came with 0.14.");
    }
    this.bundle = bundle;
    this.environment = options.environment();
    this.reporter = reporter;
    this.reader = new OfflineScanner(bundle, options, policy);
    this.planner =
        new LockFilePlanner(
            bundle, reader, named, policy == OfflineModuleLocator.Installed.IF_NEWEST, reporter);
    this.writer = new LockFileWriter(bundle, planner, environment, reporter);
    this.checker = new LockFileChecker(bundle, planner, reporter);
  }

  public static LockCommandRunner of(
      OfflineBundle bundle, ScanOptions options, boolean upgrade, Reporter reporter) {
    Core named =
        UserChosenCore.ifBundled(
            bundle.inventory.coresFor(bundle.inventory.judgedPlatforms()),
            options.environment(),
            reporter);
    return new LockCommandRunner(
        bundle,
        options,
        upgrade ? OfflineModuleLocator.Installed.IF_NEWEST : OfflineModuleLocator.Installed.ALWAYS,
        named,
        reporter);
  }

  /** As in a fresh checkout, where no module is installed. */
  public static LockCommandRunner fresh(
      OfflineBundle bundle, ScanOptions options, @Nullable Core named, Reporter reporter) {
    return new LockCommandRunner(
        bundle, options, OfflineModuleLocator.Installed.NEVER, named, reporter);
  }

  public Report run(List<FolderSearch> searches, boolean onlyCheck) {
    Problems problems = new Problems();
    CodeScan scan = reader.scan(searches, reader.bundleOnly(), problems);
    scan.warn(reporter);
    List<Outcome> outcomes = new ArrayList<>();
    RootModuleFailures failures = new RootModuleFailures();
    for (List<DiscoveredRootModule> roots = scan.nextRoots();
        !roots.isEmpty();
        roots = scan.nextRoots()) {
      for (DiscoveredRootModule root : roots) {
        String name = environment.display(root.directory());
        Outcome outcome = attempt(root, onlyCheck);
        outcomes.add(outcome);
        if (outcome.failure != null) {
          failures.add(name, name, outcome.failure);
        } else if (outcome.leftOut != null) {
          reporter.warn(
              "A test, example or uncalled module is left out",
              name,
              name + " is left out: " + outcome.leftOut);
          scan.leaveOut(root);
        }
      }
    }
    return new Report(outcomes, failures, problems.messages(), reader.missingDependencies);
  }

  private Outcome attempt(DiscoveredRootModule root, boolean onlyCheck) {
    Optional<String> omitted = bundle.whyLeftOut(root).filter(reason -> root.isOptional());
    if (omitted.isPresent()) {
      return new Outcome(root, null, null, null, omitted.get());
    }
    Problems problems = new Problems();
    Optional<ScannedRootModule<OfflineModuleLocator>> read =
        problems.resultOf(() -> planner.read(root));
    Optional<LockResult> result =
        read.flatMap(
            scanned ->
                problems.resultOf(
                    () -> onlyCheck ? checker.check(scanned) : writer.write(scanned)));
    OfflineRootModule reading =
        read.map(scanned -> new OfflineRootModule(bundle, scanned)).orElse(null);
    if (result.isPresent()) {
      return new Outcome(root, reading, result.get(), null, null);
    }
    Failure failure = problems.all();
    // What a sound example lacks is the bundle's fault. A called folder's lock file may just be
    // stale.
    boolean isOwnFault =
        (read.isEmpty() && !failure.involves(NotFoundFailure.class))
            || Files.exists(root.directory().resolve(LockFile.NAME));
    return root.isOptional() && isOwnFault && !failure.involves(FatalFailure.class)
        ? new Outcome(root, reading, null, null, failure.summary())
        : new Outcome(root, reading, null, failure, null);
  }
}
