package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleShelf;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Serving;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.pack.downloads.Fetcher;
import dev.tfbundle.pack.downloads.VerifiedPackage;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Fetches a plan's packages, hands them to the writer, and says in a manifest what it was given.
 */
record Gatherer(Fetcher fetcher, EarlierBundle pin, EarlierBundle since, Reporter reporter) {
  Manifest gather(Plan plan, BundleWriter writer, @Nullable Signer signer) {
    Problems problems = new Problems();
    List<PackageRecord> packages = new ArrayList<>();
    List<PackageFacts> requires = new ArrayList<>(plan.leftOut());
    for (VerifiedPackage verified : fetcher.fetch(plan.selections())) {
      Sha256 sha256 = verified.zip().whole().sha256();
      problems.attempt(
          () -> pin.requireUnchanged(verified.selection().offer(), Optional.of(sha256)));
      if (since.holding(verified.id(), List.of(sha256.zh())).isPresent()) {
        requires.add(verified.facts());
      } else {
        warnOfTrouble(verified, plan.layout());
        problems.resultOf(() -> writer.add(verified)).ifPresent(packages::add);
      }
    }
    requires.sort(Comparator.comparing(PackageFacts::id));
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
        ModuleShelf.EMPTY,
        Serving.none());
  }

  private void warnOfTrouble(VerifiedPackage verified, Layout layout) {
    PackageId id = verified.id();
    Optional<PackageFacts> earlier = since.factsOf(id);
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
              + " The unpacked layout mends that.");
    }
  }
}
