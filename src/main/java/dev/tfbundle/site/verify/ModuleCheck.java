package dev.tfbundle.site.verify;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.estate.ModuleSources;
import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.StoredFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.Workers;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipMember;
import dev.tfbundle.support.zip.ZipScan;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Checks what lies under {@code modules/}, and that each call and each copy agrees with it. */
final class ModuleCheck {
  private final CheckedFiles checked;
  private final Manifest manifest;
  private final Modes modes;
  private final Problems problems;
  private final SortedMap<ModulePackage, SortedSet<String>> gitDifferences =
      new java.util.concurrent.ConcurrentSkipListMap<>(ModulePackage.ORDER);
  private final Map<StoredFile, Set<String>> executables = new ConcurrentHashMap<>();

  ModuleCheck(CheckedFiles checked, Manifest manifest, Modes modes, Problems problems) {
    this.checked = checked;
    this.manifest = manifest;
    this.modes = modes;
    this.problems = problems;
  }

  /** Returns, for each module with git objects, the paths at which its files differ from them. */
  SortedMap<ModulePackage, SortedSet<String>> run(Workers workers) {
    if (manifest.format() == 1) {
      return gitDifferences;
    }
    problems.attempt(() -> workers.forEach(manifest.modules().stored(), this::check));
    problems.forEach(manifest.modules().all(), GitCheck::checkTags);
    Map<String, List<ModulePackage>> byHash =
        manifest.modules().all().stream().collect(Collectors.groupingBy(ModulePackage::hash));
    for (ConfigurationRecord configuration : manifest.configurations()) {
      problems.forEach(
          configuration.downloadedModules(),
          call -> checkCall(configuration, call, byHash.getOrDefault(call.hash(), List.of())));
    }
    return gitDifferences;
  }

  private void check(ModulePackage module) throws IOException {
    // A damaged file was reported already.
    if (!checked.areIntact(module.files().stream().map(StoredFile::path).toList())) {
      return;
    }
    try {
      for (StoredFile file : module.files()) {
        if (checked.digest(file.path()).size() != file.size()) {
          throw new Failure(file.path() + " is not the size that the manifest records.");
        }
      }
      StoredFile stored = requireNonNull(module.zip());
      ZipScan scan = new ZipScan(checked.digest(stored.path()), Map.of());
      PackageZip zip =
          checked.files().withRandomAccess(stored.path(), bytes -> PackageZip.read(bytes, scan));
      checkZip(module, stored, zip);
      if (!module.git().isEmpty()) {
        gitDifferences.merge(
            module,
            new GitCheck(checked.files()).run(module, zip),
            (one, other) -> one.isEmpty() ? other : one);
      }
    } catch (Failure failure) {
      throw failure.about("The module " + module);
    }
  }

  private void checkZip(ModulePackage module, StoredFile stored, PackageZip zip) {
    Set<String> names = new HashSet<>();
    for (PackageZip.Entry entry : zip.entries()) {
      String name = entry.member().name();
      if (!names.add(name) || ModuleRecord.isGitData(name)) {
        throw new Failure(
            stored.path()
                + " holds "
                + Words.quote(name)
                + ", which is repeated or is git's own data.");
      }
    }
    if (!zip.h1().equals(module.hash())) {
      throw new Failure(stored.path() + " does not give the h1 hash in the manifest.");
    }
    executables.put(
        stored,
        zip.files().stream()
            .map(PackageZip.Entry::member)
            .filter(ZipMember::executable)
            .map(ZipMember::name)
            .collect(Collectors.toSet()));
  }

  private void checkCall(
      ConfigurationRecord configuration, ModuleRecord call, List<ModulePackage> sameContent)
      throws IOException {
    String address = ModuleCatalog.addressOf(ModuleSources.parse(call.source(), manifest.tool()));
    List<ModulePackage> packages =
        sameContent.stream()
            .filter(
                module ->
                    module.address().equals(address) && module.revision().equals(call.revision()))
            .toList();
    if (packages.isEmpty()) {
      throw new Failure(
          "The root module "
              + configuration.name()
              + " calls "
              + Words.quote(call.source())
              + ", and the manifest lists no such module package.");
    }
    if (configuration.hasCopies()) {
      checkModes(configuration.pathOf(ModuleRecord.packageDirectory(call.key())), packages);
    }
  }

  /** A hash leaves modes out, so packages with one hash may differ in them. Any of them will do. */
  private void checkModes(String copy, List<ModulePackage> packages) throws IOException {
    Set<String> names = new TreeSet<>(checked.listedUnder(copy).keySet());
    names.removeIf(name -> !checked.areIntact(List.of(copy + "/" + name)));
    Optional<String> fault = Optional.empty();
    for (ModulePackage module : packages) {
      Set<String> expected = executables.get(requireNonNull(module.zip()));
      fault = expected == null ? Optional.empty() : modes.fault(copy, names, expected);
      if (fault.isEmpty()) {
        return;
      }
    }
    fault.ifPresent(problems::add);
  }
}
