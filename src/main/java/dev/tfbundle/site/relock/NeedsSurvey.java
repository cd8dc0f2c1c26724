package dev.tfbundle.site.relock;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.LockedProviders;
import dev.tfbundle.estate.Need;
import dev.tfbundle.estate.Root;
import dev.tfbundle.estate.RootModule;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Version;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * Gathers all that root modules would take from a bundle. Where that is in doubt, it takes more.
 */
final class NeedsSurvey {
  private final Holdings holdings;
  private final EstateReader reader;
  private final CoreFit cores;
  private final Environment environment;
  private final Reporter reporter;
  private final Set<PackageId> packages = new TreeSet<>();
  private final Set<ModulePackage> modules = new TreeSet<>(ModulePackage.ORDER);

  NeedsSurvey(Holdings holdings, EstateReader reader, Environment environment, Reporter reporter) {
    this.holdings = holdings;
    this.reader = reader;
    this.cores = new CoreFit(holdings);
    this.environment = environment;
    this.reporter = reporter;
  }

  Relocker.Needs of(Path estate) {
    OfflineModules stackSources = reader.locatorFor(estate);
    List<Root> roots = reader.roots(estate, true, Exclusions.NONE, stackSources);
    Problems problems = new Problems();
    problems.attempt(() -> addModules(stackSources));
    problems.forEach(roots, this::add);
    problems.throwIfAny();
    return new Relocker.Needs(packages, modules);
  }

  private void add(Root found) {
    Core newest = holdings.manifest.core();
    RootModule root = addAsReadBy(found, newest);
    root.warnOfDoubts(reporter);
    Set<Core> others = new LinkedHashSet<>();
    for (Platform platform : holdings.manifest.platforms()) {
      List<Core> held = holdings.manifest.cores(platform);
      // With none that fits, the newest stays, so that no platform is left without a core.
      List<Core> kept =
          new ArrayList<>(
              cores.best(root, platform).or(() -> held.stream().findFirst()).stream().toList());
      held.stream()
          .filter(core -> root.allows(core) && holdings.has(CoreFit.idOf(core, platform)))
          .findFirst()
          .ifPresent(kept::add);
      kept.forEach(core -> packages.add(CoreFit.idOf(core, platform)));
      kept.stream().filter(root::allows).forEach(others::add);
    }
    // An older core may read other files.
    others.remove(newest);
    others.forEach(core -> addAsReadBy(found, core));
  }

  private RootModule addAsReadBy(Root found, Core core) {
    EstateReader.Reading reading = reader.read(found, core);
    RootModule root = reading.root();
    addModules(reading.modules());
    if (!root.doubts().isEmpty()) {
      if (!Files.exists(root.lockFile())) {
        throw new Failure(root.doubts(), null).about(root.name());
      }
      // Its lock file vouches for its providers, but nothing does for its modules.
      modules.addAll(holdings.catalog.packages());
    }
    LockFile lock = LockedProviders.of(root, environment).lock();
    // State may need a locked provider that the code no longer names.
    lock.providers().forEach((address, entry) -> addVersion(address, entry.version()));
    root.providers().forEach((address, needs) -> addProvider(address, Need.pool(needs), lock));
    return root;
  }

  /** A module that cannot be read might need anything, so it is a failure. */
  private void addModules(OfflineModules located) {
    Problems problems = new Problems();
    located.unread().forEach(problems::add);
    problems.throwIfAny();
    located.borrowed().forEach(borrowed -> modules.add(borrowed.module()));
  }

  /** Where the locked version will not do, the one that {@code -upgrade} would take is needed. */
  private void addProvider(ProviderAddress address, Constraints pooled, LockFile lock) {
    List<Version> candidates =
        new ArrayList<>(lock.entryFor(address).map(LockEntry::version).stream().toList());
    candidates.addAll(holdings.versions.versionsOf(address).descendingSet());
    for (Platform platform : holdings.manifest.platforms()) {
      for (Version version : candidates) {
        if (pooled.allows(version) && holdings.lists(address, version, platform)) {
          addVersion(address, version);
          if (holdings.has(new PackageId(address, version, platform))) {
            break;
          }
        }
      }
    }
  }

  private void addVersion(ProviderAddress address, Version version) {
    holdings.versions.packagesOf(address, version).forEach(facts -> packages.add(facts.id()));
  }
}
