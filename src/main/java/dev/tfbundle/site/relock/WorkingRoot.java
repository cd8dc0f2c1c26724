package dev.tfbundle.site.relock;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.ModuleCall;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootFinder;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.ModuleIndex;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Platform;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The root module that a command is about to run in, as it fits a bundle. Its lock file is only
 * read.
 */
public final class WorkingRoot implements Closeable {
  /** A call that {@code init} would download, and the bundle's package for it. */
  public record Download(ModuleCall call, ModulePackage module, boolean byTerragrunt) {}

  private final Holdings holdings;
  private final BundledPackages packages;
  private final Shortfall shortfall;
  private final EstateReader reader;
  private final boolean upgrade;
  private final Environment environment;
  private EstateReader.@Nullable Reading reading;
  private boolean runsInPlace;

  /** With {@code upgrade}, nothing installed or locked counts. */
  public WorkingRoot(Library library, boolean upgrade, Environment environment, Reporter reporter) {
    Manifest manifest = library.manifests().values().iterator().next();
    this.holdings = new Holdings(manifest, manifest);
    this.packages = new BundledPackages(library, holdings);
    this.shortfall = new Shortfall(manifest);
    this.reader =
        new EstateReader(
            holdings,
            packages,
            upgrade ? OfflineModules.Installed.IF_NOT_BUNDLED : OfflineModules.Installed.ALWAYS,
            shortfall,
            environment,
            reporter);
    this.upgrade = upgrade;
    this.environment = environment;
  }

  /**
   * Returns the core that it runs with: {@code given}, or else the newest that it allows, if any.
   */
  public Optional<Core> read(Path directory, Optional<Core> given) {
    Core first = given.orElse(holdings.manifest.core());
    Root root =
        new RootFinder(first, reader.locatorFor(directory), Exclusions.NONE, environment)
            .exactlyAt(directory)
            .orElse(null);
    if (root == null) {
      return given;
    }
    EstateReader.Reading read = reader.read(root, first);
    CoreFit cores = new CoreFit(holdings);
    Optional<Core> core =
        given.isPresent() ? given : cores.best(read.root(), Platform.ofThisMachine());
    if (core.isPresent() && !core.get().equals(first)) {
      // An older core may read other files, and spell sources in another way.
      read = reader.read(root, core.get());
    }
    reading = read;
    runsInPlace =
        root instanceof Root.Plain
            || (root instanceof Root.OfUnit found && found.unit().source().isEmpty());
    noteLacks(read, cores);
    return core;
  }

  private void noteLacks(EstateReader.Reading read, CoreFit cores) {
    RootModule root = read.root();
    // Other faults are for the command itself to report.
    Problems others = new Problems();
    if (cores.best(root, Platform.ofThisMachine()).isEmpty()) {
      others.attempt(() -> cores.noteLacks(root, shortfall));
    }
    Optional<LockedProviders> locked =
        upgrade
            ? Optional.of(new LockedProviders(root, new LockFile(new TreeMap<>()), LockFile.NAME))
            : others.resultOf(() -> LockedProviders.of(root, environment));
    locked.ifPresent(
        existing -> new ProviderFit(holdings, shortfall).lock(existing, read.modules(), others));
  }

  /** Whether there was a root module, and it could be read. */
  public boolean isKnown() {
    return reading != null;
  }

  /** False for a Terragrunt unit that runs in a copy, where placed modules would not be seen. */
  public boolean runsInPlace() {
    return runsInPlace;
  }

  public Shortfall shortfall() {
    return shortfall;
  }

  public List<Download> downloads() {
    if (reading == null) {
      return List.of();
    }
    OfflineModules modules = reading.modules();
    return modules.borrowed().stream()
        .map(
            each ->
                new Download(
                    modules.callOf(each),
                    each.module(),
                    each.key().startsWith(ModuleIndex.TERRAGRUNT_PREFIX)))
        .toList();
  }

  /**
   * Places every one of the downloads: when {@code init} fetches a module, it forgets all below it.
   */
  public void placeModules() throws IOException {
    if (reading != null) {
      ModuleInstaller.install(packages, reading.root(), reading.modules().borrowed());
    }
  }

  @Override
  public void close() throws IOException {
    packages.close();
  }
}
