package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.format.manifest.StoredFile;
import dev.tfbundle.format.storage.FolderFiles;
import dev.tfbundle.site.verify.OriginalZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Workers;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileNameRules;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Brings a directory to the merged state. Files come before the manifest that names them and go
 * after it, and each step first looks whether it is done, so a second run finishes after a kill.
 */
public final class Installer {
  /** The packages that were written, the modules that are new, and all that the directory holds. */
  public record Result(
      List<PackageRecord> written, List<ModulePackage> modules, Manifest manifest) {}

  private final VerifiedBundle bundle;
  private final Target target;
  private final Ledger ledger;
  private final PackageCopier copier;
  private final ModulePacker packer;
  private final Merge merge;

  private Installer(VerifiedBundle bundle, @Nullable Layout layout, Target target, Ledger ledger) {
    this.bundle = bundle;
    this.target = target;
    this.ledger = ledger;
    this.copier = new PackageCopier(bundle, target);
    this.packer = new ModulePacker(target, ledger);
    this.merge = new Merge(ledger.found(), target.resolve(""), bundle, layout);
    packer.offer(bundle.manifest(), bundle.checked().listed(), copier::bundled);
  }

  public static Result install(
      VerifiedBundle bundle, Path directory, @Nullable Layout layout, Reporter reporter) {
    if (!Files.exists(directory.resolve(FolderFiles.INSTALL_LOCK))) {
      // A refusal must not leave even the directory or its lock behind.
      new Merge(Ledger.manifestIn(directory), directory, bundle, layout);
    }
    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      requireStorable(directory, bundle.checked().listed().keySet());
      Openness.createRoot(directory);
      return Turn.take(
          directory,
          reporter,
          (target, ledger) -> new Installer(bundle, layout, target, ledger).run(workers, reporter));
    } catch (IOException e) {
      throw Failure.cannot("install into " + directory, e);
    }
  }

  private Result run(Workers workers, Reporter reporter) throws IOException {
    Problems problems = new Problems();
    List<Merge.Step> pending =
        workers.map(merge.steps(), problems, this::isPending).entrySet().stream()
            .filter(Map.Entry::getValue)
            .map(Map.Entry::getKey)
            .toList();
    problems.throwIfAny();
    Manifest manifest = packer.complete(merge.manifest());
    requireModules(manifest);
    State state = State.of(manifest, target, ledger, bundle);
    requireStorable(target.resolve(""), state.sums().keySet());
    ledger.requireRoom(state);
    Set<String> listedBefore = ledger.sums().keySet();
    Manifest interim = packer.withoutLostCalls(merge.interim(manifest));

    ledger.claim(state.sums().keySet());
    putModules(state, workers);
    workers.forEach(pending.stream().filter(step -> step.installed() != null).toList(), this::put);
    if (ledger.found().filter(found -> isDisturbed(found, interim)).isPresent()) {
      State between = State.of(interim, target, ledger, null);
      ledger.claim(between.sums().keySet());
      ledger.commit(between);
    }
    ledger.sweep(state.sums().keySet());
    workers.forEach(pending.stream().filter(step -> step.installed() == null).toList(), this::put);
    putCarried(state, workers);
    CopyModes modes = new CopyModes(target, manifest);
    for (ConfigurationRecord configuration : manifest.configurations()) {
      boolean incoming = bundle.manifest().configuration(configuration.name()).isPresent();
      modes.restore(
          configuration,
          zip ->
              incoming
                  || !listedBefore.contains(zip.path())
                  || bundle.checked().listed().containsKey(zip.path()));
    }
    ledger.commit(state);
    ledger.finish();

    merge.remarks().forEach(reporter::warn);
    packer.warnOfLost(reporter);
    warnOfLostModes(reporter);
    Set<ModulePackage> earlier = new HashSet<>(interim.modules().stored());
    return new Result(
        pending.stream().filter(step -> step.incoming() != null).map(Merge.Step::target).toList(),
        manifest.modules().stored().stream().filter(module -> !earlier.contains(module)).toList(),
        manifest);
  }

  private static void requireStorable(Path directory, Set<String> paths) throws IOException {
    try {
      FileNameRules.requireStorable(directory, paths);
    } catch (Failure failure) {
      throw failure.reworded(
          problem ->
              problem
                  + (problem.contains(ModuleRecord.INSTALL_DIRECTORY)
                      ? " A bundle that is built with -module-copies=false keeps modules in their"
                            + " zips."
                      : ""));
    }
  }

  /** Whether files that the manifest names are about to be written over. */
  private static boolean isDisturbed(Manifest found, Manifest interim) {
    return !found.packages().equals(interim.packages())
        || !found.configurations().equals(interim.configurations());
  }

  private void put(Merge.Step step) throws IOException {
    PackageRecord incoming = step.incoming();
    if (incoming == null) {
      target.relocate(requireNonNull(step.installed()), step.target());
    } else {
      copier.copyFromBundle(incoming, step.target());
    }
  }

  private void putModules(State state, Workers workers) {
    Map<String, Target.NewFile> files = new TreeMap<>(packer.zips());
    State.under(bundle.checked().listed(), StoredFile.DIRECTORY)
        .forEach((path, hash) -> files.put(path, copier.bundled(path, hash, false)));
    files.keySet().retainAll(state.sums().keySet());
    workers.forEach(files.entrySet(), file -> target.put(file.getKey(), file.getValue()));
  }

  /** Proofs, and the copies of modules. */
  private void putCarried(State state, Workers workers) throws IOException {
    Map<String, Sha256> carried = new TreeMap<>(State.under(state.sums(), "signatures"));
    carried.putAll(State.under(state.sums(), "configurations"));
    carried.keySet().removeAll(state.derived().keySet());
    carried
        .entrySet()
        .removeIf(file -> !file.getValue().equals(bundle.checked().listed().get(file.getKey())));
    workers.forEach(
        carried.entrySet(),
        file -> target.put(file.getKey(), copier.bundled(file.getKey(), file.getValue(), false)));
    workers.forEach(merge.steps(), this::putOriginalZip);
  }

  private void putOriginalZip(Merge.Step step) throws IOException {
    String path = step.target().proofs().get(Proof.ZIP);
    PackageRecord incoming = step.incoming();
    if (path != null
        && incoming != null
        && new OriginalZips(bundle.checked()).canGive(incoming)
        && incoming.facts().sha256().equals(step.target().facts().sha256())) {
      target.put(path, copier.originalZip(incoming));
    }
  }

  private void requireModules(Manifest manifest) {
    Set<ModulePackage> needed = new TreeSet<>(ModulePackage.ORDER);
    needed.addAll(bundle.manifest().modules().required());
    Problems problems = new Problems();
    packer.lost().stream().filter(needed::contains).forEach(module -> problems.add(gone(module)));
    problems.forEach(
        manifest.modules().stored().stream().filter(needed::contains).toList(), this::requireWhole);
    problems.throwIfAny();
  }

  private void requireWhole(ModulePackage module) throws IOException {
    for (StoredFile file : module.files()) {
      boolean coming =
          packer.zips().containsKey(file.path())
              || bundle.checked().listed().containsKey(file.path());
      if (!coming && !target.has(file.path(), file.sha256())) {
        throw gone(module);
      }
    }
  }

  private static Failure gone(ModulePackage module) {
    return new Failure(
        "This delta needs the module "
            + module
            + ", whose files are gone or damaged. Install the bundle that holds it first.");
  }

  /** Whether the package must be written. */
  private boolean isPending(Merge.Step step) throws IOException {
    PackageRecord wanted = step.target();
    PackageRecord installed = step.installed();
    if (step.incoming() == null
        && installed != null
        && installed.placement().equals(wanted.placement())) {
      boolean needed =
          bundle.manifest().requires().stream().anyMatch(facts -> facts.id().equals(wanted.id()));
      if (needed && !wanted.placement().paths().keySet().stream().allMatch(target::exists)) {
        throw new Failure(
            "This delta needs "
                + wanted.id()
                + ", whose files are gone. Install the bundle that holds it first.");
      }
      return false;
    }
    if (target.has(wanted)) {
      return false;
    }
    String directory = wanted.placement().directory();
    if (wanted.ownsItsDirectory()
        && !ledger.owns(directory)
        && !Disk.children(target.resolve(directory)).isEmpty()) {
      throw ledger.inTheWay(directory);
    }
    return true;
  }

  private void warnOfLostModes(Reporter reporter) throws IOException {
    if (bundle.manifest().format() > 1) {
      return;
    }
    for (PackageRecord record : bundle.manifest().packages()) {
      for (String file : record.placement().files().keySet()) {
        if (record.isProgram(file)
            && !bundle
                .checked()
                .files()
                .isExecutable(record.placement().pathOf(file))
                .orElse(true)) {
          reporter.warn(
              "This folder has lost its executable bits. The programs of core and providers have"
                  + " theirs again, but format 1 does not record any other, such as a module's"
                  + " script. If one is needed, install from the bundle zip into a new directory.");
          return;
        }
      }
    }
  }
}
