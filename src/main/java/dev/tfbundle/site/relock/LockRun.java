package dev.tfbundle.site.relock;

import dev.tfbundle.estate.DiscoveredRoot;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.discovery.CodeScan;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.rootmodule.RootFailures;
import dev.tfbundle.estate.rootmodule.ScannedRoot;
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
public final class LockRun {
  /**
   * What became of one root module. It has a result, a failure, or a reason why it is left out.
   *
   * @param reading null if it was not read
   */
  public record Outcome(
      DiscoveredRoot root,
      @Nullable OfflineRootModule reading,
      @Nullable LockResult result,
      @Nullable Failure failure,
      @Nullable String leftOut) {}

  /** {@code problems} are those of no one root module. */
  public record Report(
      List<Outcome> outcomes,
      RootFailures failures,
      List<String> problems,
      MissingDependencies missingDependencies) {
    public List<LockResult> results() {
      return outcomes.stream().flatMap(outcome -> Stream.ofNullable(outcome.result)).toList();
    }

    public long leftOut() {
      return outcomes.stream().filter(outcome -> outcome.leftOut != null).count();
    }
  }

  private final LocalBundle bundle;
  private final Environment environment;
  private final Reporter reporter;
  private final OfflineScanner reader;
  private final LockFileUpdater relocker;

  private LockRun(
      LocalBundle bundle,
      ScanOptions options,
      OfflineModules.Installed policy,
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
    this.relocker =
        new LockFileUpdater(
            bundle,
            reader,
            named,
            policy == OfflineModules.Installed.IF_NEWEST,
            environment,
            reporter);
  }

  public static LockRun of(
      LocalBundle bundle, ScanOptions options, boolean upgrade, Reporter reporter) {
    Core named =
        NamedCore.ifBundled(
            bundle.inventory.coresFor(bundle.inventory.judgedPlatforms()),
            options.environment(),
            reporter);
    return new LockRun(
        bundle,
        options,
        upgrade ? OfflineModules.Installed.IF_NEWEST : OfflineModules.Installed.ALWAYS,
        named,
        reporter);
  }

  /** As in a fresh checkout, where no module is installed. */
  public static LockRun fresh(
      LocalBundle bundle, ScanOptions options, @Nullable Core named, Reporter reporter) {
    return new LockRun(bundle, options, OfflineModules.Installed.NEVER, named, reporter);
  }

  public Report run(List<FolderSearch> searches, boolean onlyCheck) {
    Problems problems = new Problems();
    CodeScan scan = reader.scan(searches, reader.bundleOnly(), problems);
    scan.warn(reporter);
    List<Outcome> outcomes = new ArrayList<>();
    RootFailures failures = new RootFailures();
    for (List<DiscoveredRoot> roots = scan.nextRoots();
        !roots.isEmpty();
        roots = scan.nextRoots()) {
      for (DiscoveredRoot root : roots) {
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

  private Outcome attempt(DiscoveredRoot root, boolean onlyCheck) {
    Optional<String> omitted = bundle.whyLeftOut(root).filter(reason -> root.isOptional());
    if (omitted.isPresent()) {
      return new Outcome(root, null, null, null, omitted.get());
    }
    Problems problems = new Problems();
    Optional<ScannedRoot<OfflineModules>> read = problems.resultOf(() -> relocker.read(root));
    Optional<LockResult> result =
        read.flatMap(
            scanned ->
                problems.resultOf(
                    () -> onlyCheck ? relocker.check(scanned) : relocker.write(scanned)));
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
