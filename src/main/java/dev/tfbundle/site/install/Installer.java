package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.format.storage.DirectoryBundleFiles;
import dev.tfbundle.site.verify.PublisherZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileNameRules;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Brings a directory to the merged state. Files come before the manifest that names them and go
 * after it, and each step first looks whether it is done, so a second run finishes after a kill.
 */
public final class Installer {
  /**
   * The packages that were written, the modules that are new, the root modules that took the place
   * of others, and all that the directory holds.
   */
  public record Result(
      List<ManifestPackage> written,
      List<ModulePackage> modules,
      List<RootModuleRecord> replaced,
      Manifest manifest) {}

  /**
   * The packages to write, the final state, the manifest that holds meanwhile, and the paths that
   * were listed at the start.
   */
  private record Work(
      List<PackageMerge.Step> pending,
      InstalledState state,
      Manifest interim,
      Set<String> listedBefore) {}

  private final VerifiedBundle bundle;
  private final InstallDirectory target;
  private final InstallJournal journal;
  private final PackageCopier copier;
  private final Format1ModulePacker packer;
  private final ManifestMerge merge;

  private Installer(
      VerifiedBundle bundle,
      @Nullable Layout layout,
      InstallDirectory target,
      InstallJournal journal) {
    this.bundle = bundle;
    this.target = target;
    this.journal = journal;
    this.copier = new PackageCopier(bundle, target);
    this.packer = new Format1ModulePacker(target, journal);
    this.merge = new ManifestMerge(journal.found(), target.resolve(""), bundle, layout);
    packer.offer(bundle.manifest(), bundle.checked().listed(), copier::bundled);
  }

  public static Result install(
      VerifiedBundle bundle, Path directory, @Nullable Layout layout, Reporter reporter) {
    if (!Files.exists(directory.resolve(DirectoryBundleFiles.INSTALL_LOCK))) {
      // A refusal must not leave even the directory or its lock behind.
      new ManifestMerge(InstallJournal.manifestIn(directory), directory, bundle, layout);
    }
    try (WorkerPool workers = new WorkerPool(Runtime.getRuntime().availableProcessors())) {
      requireStorable(directory, bundle.checked().listed().keySet());
      DirectoryPermissions.createRoot(directory);
      return InstallLock.take(
          directory,
          reporter,
          (target, journal) ->
              new Installer(bundle, layout, target, journal).run(workers, reporter));
    } catch (IOException e) {
      throw Failure.cannot("install into " + directory, e);
    }
  }

  /** The order of these phases is what lets an install survive a kill. */
  private Result run(WorkerPool workers, Reporter reporter) throws IOException {
    Work work = plan(workers);
    claimPaths(work);
    addBesideWhatIsListed(work, workers);
    releaseWhatWillBeReplaced(work);
    writeNewContent(work, workers);
    commit(work);

    merge.warnings().forEach(reporter::warn);
    packer.warnOfLost(reporter);
    warnOfLostModes(reporter);
    Set<ModulePackage> earlier = new HashSet<>(work.interim.modules().stored());
    Manifest manifest = work.state.manifest();
    return new Result(
        work.pending.stream()
            .filter(step -> step.incoming() != null)
            .map(PackageMerge.Step::target)
            .toList(),
        manifest.modules().stored().stream().filter(module -> !earlier.contains(module)).toList(),
        merge.replacedRootModules(),
        manifest);
  }

  /** Changes nothing that is installed, so every refusal comes from here. */
  private Work plan(WorkerPool workers) throws IOException {
    List<PackageMerge.Step> pending =
        workers.map(merge.steps(), this::isPending).entrySet().stream()
            .filter(Map.Entry::getValue)
            .map(Map.Entry::getKey)
            .toList();
    Manifest manifest = packer.complete(merge.manifest());
    new DeltaModuleCheck(bundle, target, packer).run(manifest);
    InstalledState state = InstalledState.of(manifest, target, journal, bundle);
    requireStorable(target.resolve(""), state.sums().keySet());
    journal.requireNoConflict(state);
    return new Work(
        pending, state, packer.withoutLostCalls(merge.interim(manifest)), journal.sums().keySet());
  }

  /**
   * From here on the journal names every file that may be written, so the next run can tell ours
   * from other people's.
   */
  private void claimPaths(Work work) throws IOException {
    journal.claim(work.state.sums().keySet());
  }

  /**
   * Adds modules, and gives installed packages their new places. Every file that the old manifest
   * names is still there.
   */
  private void addBesideWhatIsListed(Work work, WorkerPool workers) {
    putModules(work.state, workers);
    workers.forEach(
        work.pending.stream().filter(step -> step.installed() != null).toList(), this::put);
  }

  /** Afterwards the manifest on disk names no file that the next phase writes over. */
  private void releaseWhatWillBeReplaced(Work work) throws IOException {
    if (journal.found().filter(found -> changesListedFiles(found, work.interim)).isPresent()) {
      InstalledState between = InstalledState.of(work.interim, target, journal, null);
      journal.claim(between.sums().keySet());
      journal.commit(between);
    }
    journal.sweep(work.state.sums().keySet());
  }

  /** No manifest names these files yet, and each package appears whole or not at all. */
  private void writeNewContent(Work work, WorkerPool workers) throws IOException {
    workers.forEach(
        work.pending.stream().filter(step -> step.installed() == null).toList(), this::put);
    putSignaturesAndCopies(work.state, workers);
    Manifest manifest = work.state.manifest();
    ModuleCopyPermissions modes = new ModuleCopyPermissions(target, manifest);
    for (RootModuleRecord configuration : manifest.configurations()) {
      boolean incoming = bundle.manifest().configuration(configuration.name()).isPresent();
      modes.restore(
          configuration,
          zip ->
              incoming
                  || !work.listedBefore.contains(zip.path())
                  || bundle.checked().listed().containsKey(zip.path()));
    }
  }

  /** Everything that the new manifest names is in place before it is. The journal goes last. */
  private void commit(Work work) throws IOException {
    journal.commit(work.state);
    journal.finish();
  }

  private static void requireStorable(Path directory, Set<String> paths) throws IOException {
    try {
      FileNameRules.requireStorable(directory, paths);
    } catch (Failure failure) {
      throw failure.reworded(
          problem ->
              problem
                  + (problem.contains(ResolvedModuleCall.INSTALL_DIRECTORY)
                      ? " A bundle that is built with -module-copies=false keeps modules in their"
                          + " zips."
                      : ""));
    }
  }

  /** Whether files that the manifest names are about to be written over. */
  private static boolean changesListedFiles(Manifest found, Manifest interim) {
    return !found.packages().equals(interim.packages())
        || !found.configurations().equals(interim.configurations());
  }

  private void put(PackageMerge.Step step) throws IOException {
    ManifestPackage incoming = step.incoming();
    if (incoming == null) {
      target.relocate(requireNonNull(step.installed()), step.target());
    } else {
      copier.copyFromBundle(incoming, step.target());
    }
  }

  private void putModules(InstalledState state, WorkerPool workers) {
    Map<String, InstallDirectory.NewFile> files = new TreeMap<>(packer.zips());
    ZipEntryNames.below(bundle.checked().listed(), StoredModuleFile.DIRECTORY)
        .forEach((path, hash) -> files.put(path, copier.bundled(path, hash, false)));
    files.keySet().retainAll(state.sums().keySet());
    workers.forEach(files.entrySet(), file -> target.put(file.getKey(), file.getValue()));
  }

  /** Proofs, and the copies of modules. */
  private void putSignaturesAndCopies(InstalledState state, WorkerPool workers) throws IOException {
    Map<String, Sha256> carried = new TreeMap<>(ZipEntryNames.below(state.sums(), "signatures"));
    carried.putAll(ZipEntryNames.below(state.sums(), "configurations"));
    carried.keySet().removeAll(state.derived().keySet());
    carried
        .entrySet()
        .removeIf(file -> !file.getValue().equals(bundle.checked().listed().get(file.getKey())));
    workers.forEach(
        carried.entrySet(),
        file -> target.put(file.getKey(), copier.bundled(file.getKey(), file.getValue(), false)));
    workers.forEach(merge.steps(), this::putOriginalZip);
  }

  private void putOriginalZip(PackageMerge.Step step) throws IOException {
    String path = step.target().proofs().get(SignatureFileKind.ZIP);
    ManifestPackage incoming = step.incoming();
    if (path != null
        && incoming != null
        && new PublisherZips(bundle.checked()).canGive(incoming)
        && incoming.facts().sha256().equals(step.target().facts().sha256())) {
      target.put(path, copier.originalZip(incoming));
    }
  }

  /** Whether the package must be written. */
  private boolean isPending(PackageMerge.Step step) throws IOException {
    ManifestPackage wanted = step.target();
    ManifestPackage installed = step.installed();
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
        && !journal.owns(directory)
        && !Disk.children(target.resolve(directory)).isEmpty()) {
      throw journal.conflictAt(directory);
    }
    return true;
  }

  private void warnOfLostModes(Reporter reporter) throws IOException {
    if (bundle.manifest().listsExecutables()) {
      return;
    }
    for (ManifestPackage record : bundle.manifest().packages()) {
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
