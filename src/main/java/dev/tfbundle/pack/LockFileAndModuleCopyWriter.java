package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.rootmodule.LockedProviders;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.PackagesByVersion;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.pack.RootModuleLoader.Configuration;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.lockfile.LockEntry;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Checks the packages against each root module's lock file, and adds its files to the bundle. */
record LockFileAndModuleCopyWriter(RootModuleLoader configurations, Reporter reporter) {
  /** Returns the manifest, less the optional root modules whose lock files do not match. */
  Manifest addTo(BundleWriter writer, Manifest manifest, boolean bare) {
    Problems problems = new Problems();
    PackagesByVersion packages = manifest.byVersion();
    List<RootModuleRecord> kept = new ArrayList<>();
    for (RootModuleRecord record : manifest.configurations()) {
      Configuration configuration = requireNonNull(configurations.bundled().get(record.name()));
      Problems mismatches = new Problems();
      LockFile lock =
          lockFile(record, configuration.locked(), packages, manifest.tool(), mismatches);
      if (mismatches.messages().isEmpty()) {
        kept.add(record);
        add(writer, record, lock.render(manifest.tool()), configuration, bare);
      } else if (configuration.found().isOptional()) {
        configurations.reject(record.name(), new Failure(mismatches.messages(), null), problems);
      } else {
        problems.attempt(mismatches::throwIfAny);
      }
    }
    problems.throwIfAny();

    if (!bare) {
      configurations.unserved().warning(manifest).ifPresent(reporter::warn);
    }
    if (writer.copiesDwarfContent()) {
      reporter.warn(
          "Most of this bundle's module bytes are each root module's own copies."
              + " -module-copies=false stores each module once; \"bundle run\" needs no copies.");
    }
    return manifest.withConfigurations(kept, configurations.omitted());
  }

  private void add(
      BundleWriter writer,
      RootModuleRecord record,
      String lock,
      Configuration configuration,
      boolean bare) {
    if (!bare) {
      writer.add(record, lock, configuration.modules());
    } else if (!configuration.modules().isEmpty()) {
      reporter.warn(
          "-bare leaves out modules",
          record.name(),
          "-bare leaves out the modules of "
              + record.name()
              + ", so its init will still want to download them.");
    }
  }

  private LockFile lockFile(
      RootModuleRecord record,
      LockedProviders locked,
      PackagesByVersion packages,
      Tool tool,
      Problems mismatches) {
    SortedMap<ProviderAddress, LockEntry> entries = new TreeMap<>();
    for (Map.Entry<ProviderAddress, Version> provider : record.providers().entrySet()) {
      ProviderAddress address = provider.getKey();
      List<PackageMetadata> platforms = packages.packagesOf(address, provider.getValue());
      locked
          .packagesNotInLockFile(address, platforms)
          .forEach(facts -> mismatches.add(mismatch(facts.id(), locked, tool)));
      entries.put(address, locked.entryFor(address, platforms));
    }
    locked
        .onlyLocked()
        .forEach(
            (address, version) -> {
              if (!entries.containsKey(address)) {
                locked
                    .packagesNotInLockFile(address, packages.packagesOf(address, version))
                    .forEach(
                        facts ->
                            reporter.warn(
                                "A provider that only a lock file names does not match it",
                                record.name(),
                                mismatch(facts.id(), locked, tool)));
              }
            });
    return locked.withExternal(new LockFile(entries));
  }

  private static String mismatch(PackageId id, LockedProviders locked, Tool tool) {
    return id
        + " matches no hash in "
        + locked.shownAs()
        + ". Either the package has changed, or that file was made for other platforms only; then"
        + " add this one with \""
        + tool
        + " providers lock -platform="
        + id.platform()
        + "\".";
  }
}
