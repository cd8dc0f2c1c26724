package dev.tfbundle.site.install;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.DerivedFiles;
import dev.tfbundle.format.storage.FolderFiles;
import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.format.storage.SumsFile;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Workers;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Scratch;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Brings a directory to the merged state. Each step first looks whether it is done already, and the
 * manifest is written last, so running it again after a kill finishes the job.
 */
public final class Installer {
  /** The packages that were written, and everything that the directory now holds. */
  public record Result(List<PackageRecord> written, Manifest manifest) {}

  private final VerifiedBundle bundle;
  private final Target target;
  private final PackageCopier copier;
  private final Merge merge;
  private final SortedMap<String, Sha256> oldSums;
  private final Set<String> ours = new TreeSet<>();

  private Installer(
      VerifiedBundle bundle, Path directory, @Nullable Layout layout, Scratch scratch) {
    Optional<Manifest> existing = existingManifest(directory);
    this.bundle = bundle;
    this.target = new Target(directory, scratch);
    this.copier = new PackageCopier(bundle, target);
    this.merge = new Merge(existing, bundle, layout);
    this.oldSums =
        existing.isPresent()
            ? SumsFile.parse(Disk.read(directory.resolve(SumsFile.NAME), Limits.DOCUMENT_BYTES))
            : new TreeMap<>();
    ours.addAll(oldSums.keySet());
    existing.ifPresent(
        manifest -> {
          ours.addAll(List.of(SumsFile.NAME, SumsFile.SIGNATURE));
          manifest.packages().forEach(record -> ours.addAll(record.placement().paths().keySet()));
        });
  }

  public static Result install(
      VerifiedBundle bundle, Path directory, @Nullable Layout layout, Reporter reporter) {
    if (!Files.exists(directory.resolve(FolderFiles.INSTALL_LOCK))) {
      // A refusal must not leave even the directory or its lock behind.
      new Merge(existingManifest(directory), bundle, layout);
    }
    try {
      Path root =
          (Files.isDirectory(directory) ? directory : Files.createDirectories(directory))
              .toRealPath();
      try (ProcessLock turn =
              ProcessLock.acquire(
                  root.resolve(FolderFiles.INSTALL_LOCK),
                  () -> reporter.note("Waiting for another install into " + root + "."));
          Scratch scratch = Scratch.in(root);
          Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
        Installer installer = new Installer(bundle, root, layout, scratch);
        Result result = installer.run(workers);
        installer.merge.remarks().forEach(reporter::warn);
        return result;
      }
    } catch (IOException e) {
      throw Failure.cannot("install into " + directory, e);
    }
  }

  private static Optional<Manifest> existingManifest(Path directory) {
    return Optional.of(directory.resolve(Manifest.NAME))
        .filter(Files::exists)
        .map(BundleFiles::readManifest);
  }

  private Result run(Workers workers) throws IOException {
    Manifest manifest = merge.manifest();
    Problems problems = new Problems();
    List<Merge.Step> pending =
        workers.map(merge.steps(), problems, this::isPending).entrySet().stream()
            .filter(Map.Entry::getValue)
            .map(Map.Entry::getKey)
            .toList();
    problems.throwIfAny();
    ConfigurationFiles configurations = new ConfigurationFiles(bundle, target, manifest);
    Map<String, byte[]> derived = withForeignEntries(DerivedFiles.of(manifest));
    derived.putAll(configurations.lockFiles());
    Map<String, Sha256> carried = proofs(manifest);
    carried.putAll(configurations.carried(oldSums));
    carried.keySet().removeAll(derived.keySet());
    byte[] manifestBytes = ManifestWriter.bytes(manifest);
    Map<String, Sha256> sums = new TreeMap<>(carried);
    manifest.packages().forEach(record -> sums.putAll(record.placement().paths()));
    derived.forEach((path, content) -> sums.put(path, Sha256.of(content)));
    sums.put(Manifest.NAME, Sha256.of(manifestBytes));
    EntryNames.requireNoClash(sums.keySet());
    byte[] sumsBytes = SumsFile.render(sums);
    for (String path :
        Stream.concat(carried.keySet().stream(), derived.keySet().stream()).toList()) {
      // Mirror indexes are merged, so another tool's may be in the way.
      if (!path.startsWith("plugins/")) {
        problems.attempt(() -> requireFree(path, requireNonNull(sums.get(path))));
      }
    }
    problems.attempt(() -> requireFree(SumsFile.NAME, Sha256.of(sumsBytes)));
    problems.throwIfAny();

    for (Merge.Step step : pending) {
      if (step.incoming() == null) {
        copier.relocate(requireNonNull(step.installed()), step.target());
      }
    }
    List<Merge.Step> fresh = pending.stream().filter(step -> step.incoming() != null).toList();
    workers.forEach(
        fresh, step -> copier.copyFromBundle(requireNonNull(step.incoming()), step.target()));
    for (String path : ours) {
      if (!sums.containsKey(path) && !path.equals(SumsFile.NAME)) {
        target.remove(path);
      }
    }
    for (Map.Entry<String, Sha256> file : carried.entrySet()) {
      if (file.getValue().equals(bundle.checked().listed().get(file.getKey()))) {
        target.put(file.getKey(), copier.bundled(file.getKey(), file.getValue(), false));
      }
    }
    // Only now, with their packages in place, may the indexes name them.
    for (Map.Entry<String, byte[]> file : derived.entrySet()) {
      target.put(file.getKey(), file.getValue());
    }
    target.put(SumsFile.NAME, sumsBytes);
    target.put(Manifest.NAME, manifestBytes);
    return new Result(fresh.stream().map(Merge.Step::target).toList(), manifest);
  }

  /** Whether the package must be written. Nothing that is not ours is ever written over. */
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
    if (installed == null
        && Target.ownsItsDirectory(wanted)
        && !Disk.children(target.resolve(directory)).isEmpty()) {
      throw inTheWay(directory);
    }
    for (Map.Entry<String, Sha256> file : wanted.placement().paths().entrySet()) {
      requireFree(file.getKey(), file.getValue());
    }
    return true;
  }

  private void requireFree(String path, Sha256 wanted) throws IOException {
    if (!ours.contains(path) && target.exists(path) && !target.has(path, wanted)) {
      throw inTheWay(path);
    }
  }

  private Failure inTheWay(String path) {
    return new Failure(
        target.resolve(path)
            + " is already there with different content, and no bundle put it there. Move it away,"
            + " or install into a directory of its own.");
  }

  /** Proofs that are installed already keep the hashes they were installed with. */
  private Map<String, Sha256> proofs(Manifest manifest) {
    Map<String, Sha256> incoming = bundle.checked().listed();
    Map<String, Sha256> files = new TreeMap<>();
    for (String path :
        manifest.packages().stream()
            .flatMap(record -> record.proofs().values().stream())
            .toList()) {
      files.put(
          path,
          Optional.ofNullable(oldSums.getOrDefault(path, incoming.get(path)))
              .orElseThrow(
                  () ->
                      new Failure(
                          "The directory's " + SumsFile.NAME + " does not list " + path + ".")));
    }
    return files;
  }

  private Map<String, byte[]> withForeignEntries(Map<String, byte[]> derived) {
    derived.replaceAll(
        (path, content) -> {
          try {
            return path.startsWith("plugins/") && target.exists(path)
                ? MirrorIndexes.merge(
                    content, Disk.read(target.resolve(path), Limits.DOCUMENT_BYTES), path)
                : content;
          } catch (Failure damaged) {
            return content;
          }
        });
    return derived;
  }
}
