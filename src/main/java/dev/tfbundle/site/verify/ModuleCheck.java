package dev.tfbundle.site.verify;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.support.zip.ZipScanResult;
import java.io.IOException;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** Every check of one module package that reads its files. */
record ModuleCheck(ChecksumVerifiedFiles checked) {
  /**
   * The module's executable files, and the paths at which its files differ from its git objects.
   */
  record Result(Set<String> executables, SortedSet<String> gitDifferences) {}

  Result run(ModulePackage module) throws IOException {
    checked.requireIntact(module.files().stream().map(StoredModuleFile::path).toList());
    try {
      for (StoredModuleFile file : module.files()) {
        if (checked.digest(file.path()).size() != file.size()) {
          throw new Failure(file.path() + " is not the size that the manifest records.");
        }
      }
      StoredModuleFile stored = requireNonNull(module.zip());
      ZipScanResult scan = new ZipScanResult(checked.digest(stored.path()), Map.of());
      PackageZip zip =
          checked.files().withRandomAccess(stored.path(), bytes -> PackageZip.read(bytes, scan));
      checkZip(module, stored, zip);
      return new Result(
          zip.files().stream()
              .map(PackageZip.Entry::member)
              .filter(ZipEntryInfo::executable)
              .map(ZipEntryInfo::name)
              .collect(Collectors.toSet()),
          module.git().isEmpty()
              ? new TreeSet<>()
              : new GitObjectCheck(checked.files()).run(module, zip));
    } catch (Failure failure) {
      throw failure.about("The module " + module);
    }
  }

  private static void checkZip(ModulePackage module, StoredModuleFile stored, PackageZip zip) {
    Set<String> names = new HashSet<>();
    for (PackageZip.Entry entry : zip.entries()) {
      String name = entry.member().name();
      if (!names.add(name) || ResolvedModuleCall.isGitData(name)) {
        throw new Failure(
            stored.path()
                + " holds "
                + MessageText.quote(name)
                + ", which is repeated or is git's own data.");
      }
    }
    if (!zip.h1().equals(module.hash())) {
      throw new Failure(stored.path() + " does not give the h1 hash in the manifest.");
    }
  }
}
