package dev.tfbundle.site.test;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.site.relock.LockCommandRunner;
import dev.tfbundle.site.relock.MissingDependencies;
import dev.tfbundle.site.relock.OfflineRootModule;
import dev.tfbundle.site.run.CommandEnvironment;
import dev.tfbundle.site.run.DownloadBlocker;
import dev.tfbundle.site.run.LoopbackSite;
import dev.tfbundle.site.run.MissingItemsReport;
import dev.tfbundle.site.run.UnpackedCoreCache;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * Runs the real {@code init} in a copy of every root module, with only the bundle to install from.
 */
public final class BundleTester {
  /**
   * What a run found.
   *
   * @param problems those of no one root module
   * @param otherPlatforms those that cannot run here, and were only checked
   * @param coreOnPath the core that ran, if the bundle has none for this machine
   */
  public record Report(
      List<RootModuleTestResult> results,
      List<String> problems,
      MissingDependencies missingDependencies,
      Set<String> blocked,
      List<Platform> otherPlatforms,
      @Nullable Core coreOnPath) {}

  private final LoopbackSite site;
  private final ScanOptions options;
  private final String runCommand;
  private final Reporter reporter;
  private final CoreFinderForInit cores;
  private final List<Platform> otherPlatforms;
  private final Path top;
  private final TemporaryCodeCopy copies;
  private final TemporaryProviderMirror mirror;

  /** {@code runCommand} is how the user would start {@code run -offline} with this bundle. */
  public BundleTester(
      LoopbackSite site,
      ScanOptions options,
      Path coreCache,
      @Nullable String core,
      String runCommand,
      Reporter reporter)
      throws IOException {
    Manifest manifest = site.bundle().manifest();
    Platform here = Platform.ofThisMachine();
    if (!manifest.platforms().contains(here)) {
      throw new Failure(
          "The bundle is for "
              + MessageText.list(manifest.platforms())
              + ", so nothing in it can run on this machine. Build it with -platform="
              + here
              + " too, or use \"bundle lock -check\".");
    }
    this.site = site;
    this.options = options;
    this.runCommand = runCommand;
    this.reporter = reporter;
    this.cores =
        new CoreFinderForInit(
            new UnpackedCoreCache(site.library(), manifest, coreCache, reporter),
            core,
            options.environment());
    this.otherPlatforms =
        manifest.platforms().stream().filter(platform -> !platform.equals(here)).toList();
    this.top = Disk.real(site.library().temporaryDirectory());
    this.copies = new TemporaryCodeCopy(top);
    this.mirror = new TemporaryProviderMirror(site.library(), site.library().temporaryPath());
  }

  public Report run(List<FolderSearch> searches) throws IOException {
    LockCommandRunner.Report checked =
        LockCommandRunner.fresh(site.bundle(), options, cores.named(), reporter)
            .run(searches, true);
    Map<Path, RootModuleTestResult> results = new LinkedHashMap<>();
    Map<Path, TerraformInitRun> runs = new LinkedHashMap<>();
    for (LockCommandRunner.Outcome outcome : checked.outcomes()) {
      Path directory = outcome.root().directory();
      Optional<RootModuleTestResult> known = withoutInit(outcome);
      if (known.isPresent()) {
        results.put(directory, known.get());
      } else if (!runs.containsKey(Disk.real(directory))) {
        runs.put(Disk.real(directory), prepare(outcome));
      }
    }

    Set<String> blocked;
    try (DownloadBlocker blocker = new DownloadBlocker(site.library().temporaryDirectory())) {
      runAll(runs.values(), providersOf(checked), blocker)
          .forEach(result -> results.put(result.directory(), result));
      blocked = blocker.blocked();
    }
    site.finish().addTo(checked.missingDependencies(), true);
    return new Report(
        results.values().stream()
            .sorted(Comparator.comparing(RootModuleTestResult::directory))
            .toList(),
        checked.problems(),
        checked.missingDependencies(),
        blocked,
        otherPlatforms,
        cores.areBundled() ? null : cores.named());
  }

  /** The result of a root module that {@code init} cannot be run in. */
  private Optional<RootModuleTestResult> withoutInit(LockCommandRunner.Outcome outcome) {
    DiscoveredRootModule root = outcome.root();
    if (root instanceof DiscoveredRootModule.Unreadable unreadable) {
      return Optional.of(
          new RootModuleTestResult(
              root.directory(),
              null,
              RootModuleTestResult.Verdict.FAILED,
              unreadable.reason().summary()));
    }
    OfflineRootModule reading = outcome.reading();
    Set<String> external = reading == null ? Set.of() : reading.module().external().names();
    String reason;
    if (outcome.leftOut() != null) {
      reason =
          "It is a test, an example or an uncalled module, and is left out: " + outcome.leftOut();
    } else if (root instanceof DiscoveredRootModule.OfUnit) {
      reason =
          "Only Terragrunt can run a unit. In its folder, use: "
              + runCommand
              + " -- terragrunt run --all -- init -backend=false";
    } else if (root instanceof DiscoveredRootModule.Stack) {
      reason =
          "A Stack has an init of its own. In its folder, use: "
              + runCommand
              + " -- terraform stacks init";
    } else if (!external.isEmpty()) {
      reason =
          "It needs what only the air-gapped network has: "
              + MessageText.abridge(external, 3)
              + ".";
    } else {
      return Optional.empty();
    }
    if (outcome.failure() != null) {
      String name = options.environment().display(root.directory());
      reporter.warn(
          "\"bundle lock -check\" would fail for a root module that is skipped",
          name,
          "\"bundle lock -check\" would fail for " + name + ": " + outcome.failure().summary());
    }
    return Optional.of(
        new RootModuleTestResult(
            root.directory(), null, RootModuleTestResult.Verdict.SKIPPED, reason));
  }

  private TerraformInitRun prepare(LockCommandRunner.Outcome outcome) throws IOException {
    Path directory = outcome.root().directory();
    OfflineRootModule reading = outcome.reading();
    List<String> localModules =
        reading == null
            ? List.of()
            : reading.module().modules().stream()
                .map(ResolvedModuleCall::directory)
                .filter(path -> !path.startsWith(ResolvedModuleCall.INSTALL_DIRECTORY))
                .toList();
    Path copy = copies.addRoot(directory, options.testDirectories(), localModules);
    mirror.fit(copy.resolve(LockFile.NAME), LockFile.NAME);

    TfDataDirectory data = new TfDataDirectory(site.library().temporaryPath().toString());
    if (reading != null
        && (reading.downloads().stream().anyMatch(download -> download.whyNotServed().isPresent())
            || !site.answersFor(reading.module().genericHost()))) {
      reading.placeModules(data);
    }
    Core core = cores.orNewest(reading == null ? null : reading.core());
    List<String> tests =
        options.testDirectories().stream()
            .skip(1)
            .filter(name -> core.isAtLeast(1, 6, 0) && Files.isDirectory(directory.resolve(name)))
            .toList();
    return new TerraformInitRun(
        directory, copy, data, core, cores.programOf(core), tests, otherFault(outcome));
  }

  private Optional<String> otherFault(LockCommandRunner.Outcome outcome) {
    OfflineRootModule reading = outcome.reading();
    List<String> unblocked =
        reading == null ? List.of() : MissingItemsReport.missingOnThisMachine(reading);
    if (!unblocked.isEmpty()) {
      return Optional.of(
          "The bundle lacks "
              + MessageText.list(unblocked)
              + ", which init took from this machine.");
    }
    // Without a reading, nothing says that init took no source from this machine.
    return Optional.ofNullable(outcome.failure())
        .filter(failure -> reading == null || !otherPlatforms.isEmpty())
        .map(failure -> "init passed here, but \"bundle lock -check\" fails: " + failure.summary());
  }

  private static Set<PackageId> providersOf(LockCommandRunner.Report checked) {
    Set<PackageId> providers = new TreeSet<>();
    for (LockCommandRunner.Outcome outcome : checked.outcomes()) {
      if (outcome.result() != null && outcome.root() instanceof DiscoveredRootModule.Plain) {
        outcome
            .result()
            .versions()
            .forEach(
                (address, version) ->
                    providers.add(new PackageId(address, version, Platform.ofThisMachine())));
      }
    }
    return providers;
  }

  private Collection<RootModuleTestResult> runAll(
      Collection<TerraformInitRun> runs, Set<PackageId> providers, DownloadBlocker blocker)
      throws IOException {
    CommandEnvironment variables =
        site.variables(
            options.environment(),
            options.tool(),
            null,
            blocker,
            config -> config.addFilesystemMirror(mirror.directory()));
    // The user's own flags for init, such as -upgrade or -backend-config, are for their real runs.
    variables.removeIf(name -> name.matches("(?i)TF_(CLI_ARGS|LOG).*"));
    Environment environment = variables.environment();

    WorkerPool workers = new WorkerPool(Runtime.getRuntime().availableProcessors() + 1);
    Reporter.Transfer progress = reporter.steps("Testing root modules");
    AtomicInteger done = new AtomicInteger();
    try {
      mirror.fill(providers, workers);
      progress.progress(0, runs.size());
      return workers
          .map(
              runs,
              run -> {
                RootModuleTestResult result =
                    run.run(
                        environment,
                        text -> text.replace(top.toString(), "").replace(site.url(), "BUNDLE"));
                progress.progress(done.incrementAndGet(), runs.size());
                return result;
              })
          .values();
    } finally {
      workers.closeAndWait();
      progress.end(true);
    }
  }
}
