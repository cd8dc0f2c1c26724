package dev.tfbundle.site.relock;

import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootFailures;
import dev.tfbundle.estate.Scan;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.ScannedRoot;
import dev.tfbundle.estate.Search;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** One run of {@code lock}, over all the root modules that the scan finds. */
public final class LockRun {
  /**
   * {@code problems} are those of no one root module. {@code leftOut} counts the optional ones that
   * were skipped.
   */
  public record Report(
      List<LockResult> results,
      RootFailures failures,
      List<String> problems,
      int leftOut,
      Shortfall shortfall) {}

  private final LocalBundle bundle;
  private final Environment environment;
  private final Reporter reporter;
  private final EstateReader reader;
  private final Relocker relocker;
  private final List<LockResult> results = new ArrayList<>();
  private final RootFailures failures = new RootFailures();
  private int leftOut;

  public LockRun(LocalBundle bundle, ScanOptions options, boolean upgrade, Reporter reporter) {
    if (!bundle.manifest().core().readsLockFiles()) {
      throw new Failure(
          "This bundle is for " + bundle.manifest().core() + ", and lock files came with 0.14.");
    }
    this.bundle = bundle;
    this.environment = options.environment();
    this.reporter = reporter;
    this.reader =
        new EstateReader(
            bundle,
            options,
            upgrade ? OfflineModules.Installed.IF_NEWEST : OfflineModules.Installed.ALWAYS);
    this.relocker = new Relocker(bundle, reader, upgrade, environment, reporter);
  }

  public Report run(List<Search> searches, boolean onlyCheck) {
    Problems problems = new Problems();
    Scan scan = reader.scan(searches, reader.bundleOnly(), problems);
    scan.warn(reporter);
    for (List<Root> roots = scan.nextRoots(); !roots.isEmpty(); roots = scan.nextRoots()) {
      for (Root root : roots) {
        String name = environment.display(root.directory());
        Optional<String> skipped =
            root.isOptional()
                ? bundle.whyLeftOut(root).or(() -> attempt(root, onlyCheck))
                : attempt(root, onlyCheck);
        if (skipped.isPresent()) {
          reporter.warn(
              "A test, example or uncalled module is left out",
              name,
              name + " is left out: " + skipped.get());
          scan.leaveOut(root);
          leftOut++;
        }
      }
    }
    return new Report(results, failures, problems.messages(), leftOut, reader.shortfall);
  }

  /** Returns a fault that only leaves the root module out. */
  private Optional<String> attempt(Root root, boolean onlyCheck) {
    Problems problems = new Problems();
    Optional<ScannedRoot<OfflineModules>> read = problems.resultOf(() -> relocker.read(root));
    read.ifPresent(
        scanned ->
            problems.attempt(
                () -> results.add(onlyCheck ? relocker.check(scanned) : relocker.write(scanned))));
    if (problems.messages().isEmpty()) {
      return Optional.empty();
    }
    Failure failure = problems.all();
    // What a sound example lacks is the bundle's fault. A called folder's lock file may just be
    // stale.
    boolean isOwnFault =
        (read.isEmpty() && !failure.involves(NotFound.class))
            || Files.exists(root.directory().resolve(LockFile.NAME));
    if (root.isOptional() && isOwnFault && !failure.involves(Obstacle.class)) {
      return Optional.of(failure.summary());
    }
    String name = environment.display(root.directory());
    failures.add(name, name, failure);
    return Optional.empty();
  }
}
