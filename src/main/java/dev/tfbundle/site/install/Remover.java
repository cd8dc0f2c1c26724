package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.BundledModules;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Takes versions out of a directory: first out of its manifest and indexes, then off the disk. */
public final class Remover {
  /** What went, or would go. {@code configurations} are the root modules that lost something. */
  public record Result(
      List<PackageId> packages,
      List<ModulePackage> modules,
      List<String> configurations,
      long freedBytes) {}

  /** Asked once it is this command's turn, so that no install comes between. */
  public interface Request {
    RemovalRequest get() throws IOException;
  }

  /**
   * The directory once the manifest has let go of what is removed, and once the next core has moved
   * up.
   */
  private record States(InstalledState between, InstalledState after) {}

  private final InstallDirectory target;
  private final InstallJournal journal;
  private final Reporter reporter;
  private final Manifest before;
  private final BundledModules bundledModules;
  private final RemovalRequest.Choice choice;
  private final List<ManifestPackage> staying;
  private final InstalledLocations placements;

  private Remover(
      InstallDirectory target, InstallJournal journal, RemovalRequest removal, Reporter reporter) {
    this.target = target;
    this.journal = journal;
    this.reporter = reporter;
    before = journal.found().orElseThrow();
    ModuleMerge modules = new ModuleMerge(before);
    modules.warnings().forEach(reporter::warn);
    bundledModules = modules.bundledModules();
    choice = removal.chooseFrom(before, bundledModules.stored());
    staying =
        InstalledLocations.installed(before, target.resolve("")).stream()
            .filter(record -> !choice.packages().contains(record.id()))
            .map(InstalledLocations::withoutFrame)
            .toList();
    placements =
        new InstalledLocations(staying.stream().map(ManifestPackage::id), before.platforms());
  }

  public static Result remove(Path directory, Request request, boolean dryRun, Reporter reporter) {
    if (!Files.isRegularFile(directory.resolve(Manifest.NAME))) {
      throw new Failure(
          directory + " is not an installed directory: it has no " + Manifest.NAME + ".");
    }
    try {
      if (!dryRun) {
        return InstallLock.take(
            directory,
            reporter,
            (target, journal) -> new Remover(target, journal, request.get(), reporter).run(false));
      }
      // A dry run needs no right to write to the directory.
      try (InstallDirectory target = new InstallDirectory(directory.toRealPath())) {
        return new Remover(target, new InstallJournal(target), request.get(), reporter).run(true);
      }
    } catch (IOException e) {
      throw Failure.cannot("remove from " + directory, e);
    }
  }

  private Result run(boolean dryRun) throws IOException {
    checkNames();
    if (choice.packages().isEmpty() && choice.modules().isEmpty() && !journal.wasInterrupted()) {
      return new Result(List.of(), List.of(), List.of(), 0);
    }
    List<String> losers = warnOfLosses();
    List<RootModuleRecord> configurations =
        before.configurations().stream().filter(each -> !losers.contains(each.name())).toList();
    BundledModules left =
        new BundledModules(
            bundledModules.stored().stream()
                .filter(module -> !choice.modules().contains(module))
                .toList(),
            bundledModules.required());
    Manifest remaining = before.asInstalled().withContent(staying, configurations, left);
    States planned =
        statesOf(remaining.withServing(remaining.serving().limitedTo(remaining.byVersion())));
    Result result =
        new Result(choice.packages(), choice.modules(), losers, sizeOfAllBut(planned.between));
    journal.requireNoConflict(planned.after);
    for (ManifestPackage record : moving()) {
      requireWhole(record);
    }
    if (dryRun) {
      return result;
    }
    try {
      write(planned);
    } catch (IOException | Failure e) {
      if (!FileOutput.isDiskFull(e)) {
        throw e;
      }
      freeSpace(planned.between);
      write(planned);
    }
    return result;
  }

  private States statesOf(Manifest remaining) throws IOException {
    Manifest after =
        remaining
            .asInstalled()
            .withContent(
                staying.stream().map(placements::place).toList(),
                remaining.configurations(),
                remaining.modules());
    return new States(
        InstalledState.of(remaining, target, journal, null),
        InstalledState.of(after, target, journal, null));
  }

  private List<ManifestPackage> moving() {
    return staying.stream().filter(record -> !placements.place(record).equals(record)).toList();
  }

  private void write(States planned) throws IOException {
    Format1ModulePacker packer = new Format1ModulePacker(target, journal);
    Manifest completed = packer.complete(planned.between.manifest());
    States states = completed.equals(planned.between.manifest()) ? planned : statesOf(completed);
    journal.claim(states.after.sums().keySet());
    for (Map.Entry<String, InstallDirectory.NewFile> zip : packer.zips().entrySet()) {
      target.put(zip.getKey(), zip.getValue());
    }
    // The next core may take the usual place only once the manifest has let go of what lies there.
    journal.commit(states.between);
    for (ManifestPackage record : moving()) {
      target.relocate(record, placements.place(record));
    }
    journal.commit(states.after);
    journal.finish();
    packer.warnOfLost(reporter);
  }

  /**
   * With no room for a new manifest, the packages' files have to go before it is written. After a
   * kill they count as deleted by hand, and the same command finishes the removal.
   */
  private void freeSpace(InstalledState kept) throws IOException {
    Set<String> paths = new TreeSet<>();
    for (ManifestPackage record : before.packages()) {
      paths.addAll(record.placement().paths().keySet());
      Optional.ofNullable(record.proofs().get(SignatureFileKind.ZIP)).ifPresent(paths::add);
    }
    before
        .modules()
        .stored()
        .forEach(module -> module.files().forEach(file -> paths.add(file.path())));
    paths.removeAll(kept.sums().keySet());
    for (String path : paths) {
      target.remove(path);
    }
  }

  private void requireWhole(ManifestPackage record) throws IOException {
    for (Map.Entry<String, Sha256> file : record.placement().paths().entrySet()) {
      if (!target.has(file.getKey(), file.getValue())) {
        throw new Failure(
            record.id()
                + " would go at the top of the directory, but "
                + file.getKey()
                + " is gone or damaged. Install it again, or remove it too.");
      }
    }
  }

  private void checkNames() {
    Problems problems = new Problems();
    for (String name : choice.unknown()) {
      if (journal.wasInterrupted()) {
        reporter.warn(
            MessageText.quote(name)
                + " is not installed. The run that was cut short may have removed it.");
      } else {
        problems.add(
            MessageText.quote(name)
                + " is not installed, so nothing was removed. \"bundle inspect\" lists what is.");
      }
    }
    problems.throwIfAny();
    choice
        .held()
        .forEach(
            name ->
                reporter.warn(MessageText.quote(name) + " stays wherever a -keep flag holds it."));
  }

  /** Returns the root modules whose lock file or modules would name what is gone. */
  private List<String> warnOfLosses() {
    Map<ModuleCallKey, ModulePackage> gone = new HashMap<>();
    choice.modules().forEach(module -> gone.put(ModuleCallKey.of(module), module));
    List<String> losers = new ArrayList<>();
    for (RootModuleRecord configuration : before.configurations()) {
      Set<String> lost = new TreeSet<>();
      for (PackageId id : choice.packages()) {
        if (id.product() instanceof ProviderAddress address
            && id.version().equals(configuration.providers().get(address))) {
          lost.add(id.toString());
        }
      }
      for (ResolvedModuleCall call : configuration.downloadedModules()) {
        Optional.ofNullable(gone.get(ModuleCallKey.of(call, before)))
            .ifPresent(module -> lost.add(module.toString()));
      }
      if (!lost.isEmpty()) {
        losers.add(configuration.name());
        reporter.warn(
            "The root module "
                + configuration.name()
                + " loses "
                + MessageText.list(lost)
                + ", so "
                + configuration.pathOf("")
                + " goes too.");
      }
    }
    for (Platform platform : before.platforms()) {
      boolean coreStays =
          staying.stream()
              .map(ManifestPackage::id)
              .anyMatch(id -> id.isCore() && id.platform().equals(platform));
      if (!coreStays
          && choice.packages().stream()
              .anyMatch(id -> id.isCore() && id.platform().equals(platform))) {
        reporter.warn("No core is left for " + platform + ".");
      }
    }
    return losers;
  }

  private long sizeOfAllBut(InstalledState kept) throws IOException {
    long bytes = 0;
    for (String path : journal.ours()) {
      if (!kept.sums().containsKey(path)
          && !path.equals(Sha256SumsFile.NAME)
          && Files.isRegularFile(target.resolve(path), LinkOption.NOFOLLOW_LINKS)) {
        bytes += Files.size(target.resolve(path));
      }
    }
    return bytes;
  }
}
