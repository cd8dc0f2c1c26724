package dev.tfbundle.pack;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.format.manifest.BundledModules;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.pack.downloads.PackageFetcher;
import dev.tfbundle.pack.downloads.VerifiedPackage;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Fetches a plan's packages, hands them to the writer, and says in a manifest what it was given.
 */
record PackageCollector(
    PackageFetcher fetcher, EarlierBundle pin, EarlierBundle since, Reporter reporter) {
  Manifest gather(BundlePlan plan, BundleWriter writer, @Nullable Signer signer) {
    Problems problems = new Problems();
    List<ManifestPackage> packages = new ArrayList<>();
    List<PackageMetadata> requires = new ArrayList<>(plan.leftOut());
    for (VerifiedPackage verified : fetcher.fetch(plan.selections())) {
      Sha256 sha256 = verified.zip().whole().sha256();
      problems.attempt(
          () -> pin.requireUnchanged(verified.selection().offer(), Optional.of(sha256)));
      if (since.holding(verified.id(), List.of(sha256.zh())).isPresent()) {
        requires.add(verified.facts());
      } else {
        warnOfPackageFaults(verified, plan.layout());
        problems.resultOf(() -> writer.add(verified, plan.core())).ifPresent(packages::add);
      }
    }
    requires.sort(Comparator.comparing(PackageMetadata::id));
    problems.throwIfAny();
    return new Manifest(
        Manifest.CURRENT_FORMAT,
        plan.core().tool(),
        plan.layout(),
        plan.platforms(),
        packages,
        requires,
        plan.configurations(),
        signer,
        plan.omitted(),
        storeModules(plan.modules(), writer),
        plan.serving(),
        plan.code());
  }

  /** Stores each package once, unless the site has it. */
  private BundledModules storeModules(List<DownloadedModule> calls, BundleWriter writer) {
    if (since.isFormat1()) {
      reporter.warn(
          "The -since bundle has format 1, and this delta has format 2. The air-gapped side needs"
              + " this release of bundle to install it.");
    }
    SortedMap<ModuleId, DownloadedModule> distinct = new TreeMap<>();
    Map<ModuleId, SortedMap<String, GitRef>> refs = new TreeMap<>();
    Set<List<String>> claimed = new HashSet<>();
    for (DownloadedModule call : calls) {
      ModulePackage module = call.record();
      distinct.merge(
          module.id(), call, (first, second) -> first.packs().isPresent() ? first : second);
      SortedMap<String, GitRef> own = refs.computeIfAbsent(module.id(), unused -> new TreeMap<>());
      for (Map.Entry<String, GitRef> ref : module.refs().entrySet()) {
        // Pins can hold two root modules to different commits of one ref, which can mean only one.
        if (claimed.add(
            List.of(module.address(), requireNonNullElse(module.version(), ""), ref.getKey()))) {
          own.put(ref.getKey(), ref.getValue());
        }
      }
    }
    List<ModulePackage> stored = new ArrayList<>();
    List<ModulePackage> required = new ArrayList<>();
    for (DownloadedModule module : distinct.values()) {
      ModulePackage record =
          module.record().withRefs(requireNonNull(refs.get(module.record().id())));
      if (since.holds(record)) {
        required.add(record);
      } else {
        writer.add(module);
        stored.add(record);
      }
    }
    return new BundledModules(stored, required);
  }

  private void warnOfPackageFaults(VerifiedPackage verified, Layout layout) {
    PackageId id = verified.id();
    Optional<PackageMetadata> earlier = since.factsOf(id);
    if (earlier.isPresent() && !earlier.get().h1().equals(verified.zip().h1())) {
      reporter.warn(
          "A package differs from the one in the -since bundle",
          id.toString(),
          id
              + " differs from the one in the -since bundle, and install will refuse to put it over"
              + " that one.");
    }
    boolean marksProgram =
        verified.zip().files().stream()
            .map(PackageZip.Entry::member)
            .anyMatch(file -> file.executable() && id.product().isExecutable(file.name()));
    if (BundlePaths.layoutOf(id, layout) == Layout.PACKED
        && !id.platform().isWindows()
        && !marksProgram) {
      reporter.warn(
          "A zip does not mark its program executable",
          id.toString(),
          id
              + ": its publisher's zip does not mark the program executable, so it may not start."
              + " The unpacked layout fixes that.");
    }
  }
}
