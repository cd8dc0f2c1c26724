package dev.tfbundle.site.relock;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.ModuleLocator;
import dev.tfbundle.estate.ModuleTree;
import dev.tfbundle.estate.Need;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootFinder;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.Omission;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.VersionIndex;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Text;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Works out the lock file that fits a root module to a bundle, and writes it or only checks. */
public final class Relocker implements Closeable {
  /** What was, or would be, done for one root module. */
  public record Result(Path directory, LockFile lock, boolean changed, int modulesFromBundle) {}

  private record Fit(
      RootModule root, LockFile lock, List<OfflineModules.Borrowed> modules, boolean changed) {
    Result result() {
      return new Result(root.directory(), lock, changed, modules.size());
    }
  }

  private static final String UPGRADE = "Pass -upgrade to choose again from the bundle.";

  private final BundledPackages packages;
  private final Manifest manifest;
  private final VersionIndex bundled;
  private final PlatformFit platforms;
  private final boolean upgrade;
  private final Environment environment;
  private final Reporter reporter;

  public Relocker(Path bundle, boolean upgrade, Environment environment, Reporter reporter) {
    this.packages = new BundledPackages(bundle);
    this.manifest = BundleFiles.readManifest(bundle);
    this.bundled = manifest.byVersion();
    this.platforms = new PlatformFit(bundled, manifest);
    this.upgrade = upgrade;
    this.environment = environment;
    this.reporter = reporter;
    if (!manifest.core().readsLockFiles()) {
      throw new Failure(
          "This bundle is for " + manifest.core() + ", and lock files came with 0.14.");
    }
  }

  public List<Root> roots(Path directory, Exclusions exclusions) {
    ModuleLocator stackSources = new OfflineModules(directory, manifest, packages, upgrade);
    List<Root> found =
        new RootFinder(manifest.core(), stackSources, exclusions, environment).at(directory);
    return found.stream()
        .filter(root -> !exclusions.covers(root.directory()) && !passesOver(root))
        .toList();
  }

  /**
   * An example or a fixture is passed over if its code has a fault, or if the build left it out.
   */
  private boolean passesOver(Root root) {
    if (!root.isOptional()) {
      return false;
    }
    Optional<String> reason =
        manifest.omitted().stream()
            .filter(omission -> root.directory().endsWith(omission.name()))
            .map(Omission::reason)
            .findFirst();
    try {
      read(root, new OfflineModules(root.directory(), manifest, packages, upgrade));
    } catch (Failure failure) {
      if (!failure.involves(NotFound.class) && !failure.involves(Obstacle.class)) {
        reason = failure.problems().get(0).lines().findFirst();
      }
    }
    String name = environment.display(root.directory());
    reason.ifPresent(
        cause ->
            reporter.warn(
                "A test, example or uncalled module is left out",
                name,
                name + " is left out: " + cause));
    return reason.isPresent();
  }

  private RootModule read(Root root, OfflineModules modules) {
    return ModuleTree.read(
        environment.display(root.directory()), root, manifest.core(), modules, environment);
  }

  @Override
  public void close() throws IOException {
    packages.close();
  }

  public Result write(Root root) throws IOException {
    Path directory = root.directory();
    Fit fit = fit(root);
    fit.root.objectionsTo(manifest.core()).forEach(reporter::warn);
    if (!Files.isDirectory(directory)) {
      reporter.warn(
          environment.display(directory)
              + " has no place for a lock file yet. Run \"terragrunt stack generate\", and then"
              + " this again.");
      return new Result(directory, fit.lock, false, 0);
    }
    about(directory, platforms.gaps(fit.lock)).forEach(reporter::warn);
    boolean hasFiles = packages.areAtHand();
    if (!fit.modules.isEmpty() && hasFiles) {
      ModuleInstaller.install(packages, fit.root, fit.modules);
    } else if (!fit.modules.isEmpty()) {
      reporter.warn(
          environment.display(directory)
              + " still needs its modules, and a manifest does not hold them. Run this again with"
              + " the bundle itself.");
    }
    if (fit.changed) {
      Disk.replace(
          directory.resolve(LockFile.NAME), fit.lock.render(manifest.tool()).getBytes(UTF_8));
    }
    return new Result(directory, fit.lock, fit.changed, hasFiles ? fit.modules.size() : 0);
  }

  /** Fails unless {@code init} will work from the bundle with the lock file as it stands. */
  public Result check(Root root) {
    Path directory = root.directory();
    Fit fit = fit(root);
    Problems problems = new Problems();
    fit.root
        .objectionsTo(manifest.core())
        .forEach(fit.root.allows(manifest.core()) ? reporter::warn : problems::add);
    about(directory, platforms.gaps(fit.lock))
        .forEach(platforms.allowsInit(fit.lock) ? reporter::warn : problems::add);
    LockedProviders existing = existing(fit.root);
    for (ProviderAddress address : fit.lock.providers().keySet()) {
      LockEntry entry = existing.lock().entryFor(address).orElse(null);
      if (entry == null) {
        continue;
      }
      for (PackageFacts facts : bundled.packagesOf(address, entry.version())) {
        if (!initAccepts(entry, facts)) {
          problems.add(
              existing.shownAs()
                  + " lacks the hash that init needs for "
                  + facts.id()
                  + ". Run \"bundle lock\" without -check.");
        }
      }
    }
    problems.throwIfAny();
    if (fit.changed || !fit.modules.isEmpty()) {
      reporter.warn(
          environment.display(directory)
              + " needs \"bundle lock\" first, "
              + (fit.modules.isEmpty()
                  ? "if its init uses -lockfile=readonly."
                  : "or its folder from configurations/, to install its modules."));
    }
    return fit.result();
  }

  private Stream<String> about(Path directory, List<String> sentences) {
    return sentences.stream().map(sentence -> environment.display(directory) + ": " + sentence);
  }

  private boolean initAccepts(LockEntry entry, PackageFacts facts) {
    Set<String> locked = entry.hashes();
    // An installed directory may hold packages of both layouts.
    Layout layout =
        manifest.packages().stream()
            .filter(record -> record.id().equals(facts.id()))
            .map(record -> record.placement().layout())
            .findFirst()
            .orElse(manifest.layout());
    if (layout == Layout.PACKED) {
      return locked.isEmpty()
          || locked.contains(facts.sha256().zh())
          || locked.contains(facts.zipH1());
    }
    return locked.contains(facts.h1()) || locked.stream().noneMatch(hash -> hash.startsWith("h1:"));
  }

  private LockedProviders existing(RootModule root) {
    return upgrade
        ? new LockedProviders(root, new LockFile(new TreeMap<>()), LockFile.NAME)
        : LockedProviders.of(root, environment);
  }

  private Fit fit(Root found) {
    Path directory = found.directory();
    OfflineModules modules = new OfflineModules(directory, manifest, packages, upgrade);
    RootModule root = read(found, modules);
    root.warnOfDoubts(reporter);
    about(directory, modules.warnings()).forEach(reporter::warn);
    LockedProviders existing = existing(root);
    Problems problems = new Problems();
    SortedMap<ProviderAddress, LockEntry> entries = new TreeMap<>();
    for (Map.Entry<ProviderAddress, List<Need>> needed : root.providers().entrySet()) {
      ProviderAddress address = needed.getKey();
      problems
          .resultOf(() -> entry(address, choose(address, needed.getValue(), existing), existing))
          .ifPresent(entry -> entries.put(address, entry));
    }
    problems.throwIfAny();
    LockFile lock = new LockFile(entries);
    Path file = directory.resolve(LockFile.NAME);
    boolean changed =
        Files.exists(file)
            ? !Text.read(file, Limits.DOCUMENT_BYTES).equals(lock.render(manifest.tool()))
            : !entries.isEmpty();
    return new Fit(root, lock, modules.borrowed(), changed);
  }

  /**
   * Offline there is only the bundle to ask, so one platform that matches vouches for its others.
   */
  private LockEntry entry(ProviderAddress address, Version version, LockedProviders existing) {
    List<PackageFacts> packages = bundled.packagesOf(address, version);
    if (existing.strangers(address, packages).size() == packages.size()) {
      throw new Failure(
          "The bundle's "
              + address
              + " "
              + version
              + " matches no hash in "
              + existing.shownAs()
              + ": it has changed, or that file was made for other platforms only. "
              + UPGRADE);
    }
    return existing.entryFor(address, packages);
  }

  private Version choose(ProviderAddress address, List<Need> needs, LockedProviders existing) {
    Set<Version> versions = bundled.versionsOf(address);
    String available = " The bundle has: " + Words.list(versions) + ".";
    Optional<Version> locked = existing.versionOf(address, UPGRADE);
    if (locked.isPresent() && !versions.contains(locked.get())) {
      throw new Failure(
          address
              + " "
              + locked.get()
              + ", which "
              + existing.shownAs()
              + " locks, is missing."
              + available
              + (versions.isEmpty() ? "" : " " + UPGRADE));
    }
    if (locked.isPresent()) {
      return locked.get();
    }
    Constraints pooled = Need.pool(needs);
    Optional<Version> best =
        versions.stream().filter(pooled::allows).max(platforms.preference(address));
    if (best.isEmpty()) {
      throw new Failure(
          (address + " " + pooled).strip()
              + ", which "
              + needs.get(0).at()
              + " needs, is missing."
              + available
              + Need.describe(needs));
    }
    return best.get();
  }
}
