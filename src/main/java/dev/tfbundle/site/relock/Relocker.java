package dev.tfbundle.site.relock;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Text;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.trust.Authenticator;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Works out the lock file that fits a root module to a bundle, and writes it or only checks. */
public final class Relocker implements Closeable {
  /**
   * What was, or would be, done for one root module. {@code core} is the bundled one that it
   * allows.
   */
  public record Result(
      Path directory, LockFile lock, boolean changed, int modulesFromBundle, @Nullable Core core) {}

  /** All that some root modules would take from the bundle. */
  public record Needs(Set<PackageId> packages, Set<ModulePackage> modules) {}

  private record Fit(
      LockedProviders existing,
      LockFile lock,
      List<OfflineModules.Borrowed> modules,
      boolean changed,
      @Nullable Core core) {
    RootModule root() {
      return existing.root();
    }
  }

  private final @Nullable Library library;
  private final Verifier.Demands demands;
  private final Holdings holdings;
  private final BundledPackages packages;
  private final Shortfall shortfall;
  private final EstateReader reader;
  private final CoreFit cores;
  private final ProviderFit providers;
  private final boolean upgrade;
  private final Environment environment;
  private final Reporter reporter;

  /**
   * Checks the bundle's structure now, and each package and module before anything is taken from
   * it.
   */
  public static Relocker open(
      Path bundle,
      Verifier.Demands demands,
      Authenticator authenticator,
      boolean upgrade,
      Environment environment,
      Reporter reporter)
      throws IOException {
    if (BundleFiles.isManifest(bundle)) {
      if (demands.key().isPresent() || demands.requireSigned()) {
        throw new Failure(
            "A manifest on its own cannot be checked, as -key and -require-signed demand. Name the"
                + " bundle's zip or directory.");
      }
      Manifest manifest = BundleFiles.readManifest(bundle);
      return new Relocker(
          null, new Holdings(manifest, manifest), demands, upgrade, environment, reporter);
    }
    Library library = Library.open(List.of(bundle), demands, authenticator);
    try {
      Holdings holdings =
          new Holdings(library.wholeManifest(), requireNonNull(library.manifests().get(bundle)));
      return new Relocker(library, holdings, demands, upgrade, environment, reporter);
    } catch (Failure failure) {
      library.close();
      throw failure;
    }
  }

  private Relocker(
      @Nullable Library library,
      Holdings holdings,
      Verifier.Demands demands,
      boolean upgrade,
      Environment environment,
      Reporter reporter) {
    this.library = library;
    this.demands = demands;
    this.holdings = holdings;
    this.packages = new BundledPackages(library, holdings);
    this.shortfall = new Shortfall(holdings.manifest);
    this.reader =
        new EstateReader(
            holdings,
            packages,
            upgrade ? OfflineModules.Installed.IF_NEWEST : OfflineModules.Installed.ALWAYS,
            shortfall,
            environment,
            reporter);
    this.cores = new CoreFit(holdings);
    this.providers = new ProviderFit(holdings, shortfall);
    this.upgrade = upgrade;
    this.environment = environment;
    this.reporter = reporter;
    if (!holdings.manifest.core().readsLockFiles()) {
      throw new Failure(
          "This bundle is for " + holdings.manifest.core() + ", and lock files came with 0.14.");
    }
  }

  /** What the manifest lists and the directory has lost, whether it is needed or not. */
  public List<String> lost() {
    return holdings.lost();
  }

  /** What the bundle lacks for the root modules seen so far. */
  public Shortfall shortfall() {
    return shortfall;
  }

  /** A Terragrunt stack's missing sources are added to {@code problems}. */
  public List<Root> roots(
      Path directory, boolean recursive, Exclusions exclusions, Problems problems) {
    OfflineModules stackSources = reader.locatorFor(directory);
    List<Root> roots = reader.roots(directory, recursive, exclusions, stackSources);
    stackSources.unread().forEach(problems::add);
    return roots;
  }

  /**
   * What the root modules under a directory would take, on every platform, from a fresh checkout.
   * Fails if one of them, or a module that it calls, cannot be read.
   */
  public Needs needsOf(Path estate) {
    EstateReader fresh =
        new EstateReader(
            holdings,
            packages,
            OfflineModules.Installed.IF_NOT_BUNDLED,
            new Shortfall(holdings.manifest),
            environment,
            reporter);
    return new NeedsSurvey(holdings, fresh, environment, reporter).of(estate);
  }

  @Override
  public void close() throws IOException {
    packages.close();
    if (library != null) {
      library.close();
    }
  }

  public Result write(Root root) throws IOException {
    Path directory = root.directory();
    Fit fit = fit(root, new Problems());
    coreFaults(fit.root()).forEach(reporter::warn);
    if (!Files.isDirectory(directory)) {
      reporter.warn(
          environment.display(directory)
              + " has no place for a lock file yet. Run \"terragrunt stack generate\", and then"
              + " this again.");
      return new Result(directory, fit.lock, false, 0, fit.core);
    }
    about(directory, providers.gaps(fit.lock)).forEach(reporter::warn);
    boolean hasFiles = packages.areAtHand();
    if (!fit.modules.isEmpty() && hasFiles) {
      ModuleInstaller.install(packages, fit.root(), fit.modules);
    } else if (!fit.modules.isEmpty()) {
      reporter.warn(
          environment.display(directory)
              + " still needs its modules, and a manifest does not hold them. Run this again with"
              + " the bundle itself.");
    }
    if (fit.changed) {
      Disk.replace(
          directory.resolve(LockFile.NAME),
          fit.lock.render(holdings.manifest.tool()).getBytes(UTF_8));
    }
    return new Result(
        directory, fit.lock, fit.changed, hasFiles ? fit.modules.size() : 0, fit.core);
  }

  /** Fails unless {@code init} will work from the bundle with the lock file as it stands. */
  public Result check(Root root) {
    Path directory = root.directory();
    Problems problems = new Problems();
    Fit fit = fit(root, problems);
    Set<Platform> complete = providers.platformsWithAll(fit.lock);
    about(directory, providers.gaps(fit.lock))
        .forEach(complete.isEmpty() ? problems::add : reporter::warn);
    boolean hasCore =
        (complete.isEmpty() ? holdings.judgedPlatforms() : complete)
            .stream().anyMatch(platform -> cores.faults(fit.root(), platform).isEmpty());
    coreFaults(fit.root()).forEach(hasCore ? reporter::warn : problems::add);
    providers.checkHashes(fit.existing, problems);
    problems.throwIfAny();
    if (fit.changed || !fit.modules.isEmpty()) {
      reporter.warn(
          environment.display(directory)
              + " needs \"bundle lock\" first, "
              + (fit.modules.isEmpty()
                  ? "if its init uses -lockfile=readonly."
                  : "or its folder from configurations/, to install its modules."));
    }
    return new Result(directory, fit.lock, fit.changed, fit.modules.size(), fit.core);
  }

  /** A package's hashes are copied from the manifest, so its content must bear them out. */
  private void checkPackage(PackageFacts facts) throws IOException {
    Optional<HeldPackage> held = library == null ? Optional.empty() : library.find(facts.id());
    if (held.isPresent()) {
      held.get().check();
    } else if (demands.requireSigned() && demands.key().isEmpty()) {
      throw new Failure(
          facts.id()
              + ": the bundle lists it and does not hold it, so no signature covers its hashes, and"
              + " -require-signed is set.");
    }
  }

  private List<String> coreFaults(RootModule root) {
    return holdings.judgedPlatforms().stream()
        .flatMap(platform -> cores.faults(root, platform).stream())
        .distinct()
        .toList();
  }

  private Stream<String> about(Path directory, List<String> sentences) {
    return sentences.stream().map(sentence -> environment.display(directory) + ": " + sentence);
  }

  private Fit fit(Root found, Problems problems) {
    Path directory = found.directory();
    Core newest = holdings.manifest.core();
    EstateReader.Reading reading = reader.read(found, newest);
    Optional<Core> core = cores.chosen(reading.root());
    if (core.isPresent() && !core.get().equals(newest)) {
      // An older core may read other files, and spell sources in another way.
      reading = reader.read(found, core.get());
    }
    RootModule root = reading.root();
    OfflineModules modules = reading.modules();
    core.map(root::objectionsTo).orElse(List.of()).forEach(reporter::warn);
    root.warnOfDoubts(reporter);
    about(directory, modules.warnings()).forEach(reporter::warn);
    if (core.isPresent() && !packages.areAtHand() && !modules.borrowed().isEmpty()) {
      reporter.warn(
          "A manifest does not say which cores its modules allow",
          root.name(),
          root.name()
              + ": a manifest does not say which cores its modules allow. Name the bundle itself to"
              + " check that.");
    }
    modules.unread().forEach(problems::add);
    problems.attempt(() -> cores.noteLacks(root, shortfall));
    LockedProviders existing =
        upgrade
            ? new LockedProviders(root, new LockFile(new TreeMap<>()), LockFile.NAME)
            : LockedProviders.of(root, environment);
    LockFile lock = providers.lock(existing, modules, problems);
    lock.providers()
        .forEach(
            (address, entry) ->
                problems.forEach(
                    holdings.versions.packagesOf(address, entry.version()), this::checkPackage));
    if (!problems.messages().isEmpty()) {
      coreFaults(root).forEach(problems::add);
      problems.throwIfAny();
    }
    Path file = directory.resolve(LockFile.NAME);
    boolean changed =
        Files.exists(file)
            ? !Text.read(file, Limits.DOCUMENT_BYTES).equals(lock.render(newest.tool()))
            : !lock.providers().isEmpty();
    return new Fit(existing, lock, modules.borrowed(), changed, core.orElse(null));
  }
}
