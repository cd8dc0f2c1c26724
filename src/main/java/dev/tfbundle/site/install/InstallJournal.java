package dev.tfbundle.site.install;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Which of a directory's files are ours, and the step from one state to the next. Files are claimed
 * in a journal before they are written or dropped, so the next run clears up after a kill.
 */
final class InstallJournal {
  static final String JOURNAL = ".bundle-journal";
  static final String NEXT_MANIFEST = ".bundle-next.json";
  private static final Pattern UNPACKED_PROVIDER = Pattern.compile("plugins(?:/[^/]+){5}(?=/)");

  private final InstallDirectory target;
  private final Optional<Manifest> found;
  private final boolean interrupted;
  private final NavigableSet<String> ours = new TreeSet<>();
  private SortedMap<String, Sha256> sums = new TreeMap<>();

  InstallJournal(InstallDirectory target) {
    this.target = target;
    found = manifestIn(target.resolve(""));
    if (found.isPresent()) {
      sums = readSums(target);
      ours.addAll(sums.keySet());
      ours.addAll(List.of(Sha256SumsFile.NAME, Sha256SumsFile.SIGNATURE));
      found.get().packages().forEach(record -> ours.addAll(record.placement().paths().keySet()));
    }
    interrupted = target.exists(JOURNAL);
    if (interrupted) {
      TextDecoder.read(target.resolve(JOURNAL), Limits.FILE_LIST_BYTES)
          .lines()
          .map(ZipEntryNames::requireNormal)
          .forEach(ours::add);
    }
  }

  static Optional<Manifest> manifestIn(Path directory) {
    return Optional.of(directory.resolve(Manifest.NAME))
        .filter(Files::exists)
        .map(BundleFiles::readManifest);
  }

  private static SortedMap<String, Sha256> readSums(InstallDirectory target) {
    return Sha256SumsFile.parse(
        Disk.read(target.resolve(Sha256SumsFile.NAME), Limits.FILE_LIST_BYTES));
  }

  /** A state counts from the moment that the list of files names its manifest. */
  static void finishCommit(InstallDirectory target) throws IOException {
    if (!target.exists(NEXT_MANIFEST)) {
      return;
    }
    Sha256 listed = target.exists(Sha256SumsFile.NAME) ? readSums(target).get(Manifest.NAME) : null;
    if (listed != null && target.has(NEXT_MANIFEST, listed)) {
      Disk.move(target.resolve(NEXT_MANIFEST), target.resolve(Manifest.NAME));
    }
    target.remove(NEXT_MANIFEST);
  }

  /** The manifest as this run found it. */
  Optional<Manifest> found() {
    return found;
  }

  boolean wasInterrupted() {
    return interrupted;
  }

  SortedMap<String, Sha256> sums() {
    return sums;
  }

  NavigableSet<String> ours() {
    return Collections.unmodifiableNavigableSet(ours);
  }

  /** Whether this is a file of ours, or a directory with some. */
  boolean owns(String path) {
    return ours.contains(path) || hasUnder(ours, path);
  }

  private static boolean hasUnder(SortedSet<String> paths, String directory) {
    return !ZipEntryNames.below(paths, directory).isEmpty();
  }

  void claim(Collection<String> paths) throws IOException {
    ours.addAll(paths);
    ours.add(Sha256SumsFile.NAME);
    target.put(JOURNAL, String.join("\n", ours).getBytes(UTF_8));
    target.sync();
  }

  /** Everything that the state names must be in place. */
  void commit(InstalledState state) throws IOException {
    for (Map.Entry<String, byte[]> file : state.derived().entrySet()) {
      target.put(file.getKey(), file.getValue());
    }
    target.put(NEXT_MANIFEST, ManifestWriter.bytes(state.manifest()));
    target.sync();
    target.put(Sha256SumsFile.NAME, Sha256SumsFile.render(state.sums()));
    target.sync();
    Disk.move(target.resolve(NEXT_MANIFEST), target.resolve(Manifest.NAME));
    target.sync();
    sums = state.sums();
  }

  /** Deletes what is ours and no longer listed, unless it is about to be. */
  void sweep(Set<String> coming) throws IOException {
    NavigableSet<String> kept = new TreeSet<>(sums.keySet());
    kept.addAll(coming);
    kept.add(Sha256SumsFile.NAME);
    List<String> stale = ours.stream().filter(path -> !kept.contains(path)).toList();
    ForeignMirrorEntries foreign = new ForeignMirrorEntries(target, ours);
    for (String path : stale) {
      if (ForeignMirrorEntries.isIndex(path)) {
        foreign.leaveOnlyTheirs(path);
      }
    }
    for (String path : stale) {
      // A client that scans the directory must not find half a provider.
      Matcher provider = UNPACKED_PROVIDER.matcher(path);
      if (provider.lookingAt()
          && !hasUnder(kept, provider.group())
          && target.exists(provider.group())) {
        target.discard(provider.group());
      }
      if (!ForeignMirrorEntries.isIndex(path)) {
        target.remove(path);
      }
    }
  }

  void finish() throws IOException {
    sweep(Set.of());
    target.remove(JOURNAL);
  }

  /** Nothing that is not ours is ever written over. Another tool's mirror index is merged. */
  void requireNoConflict(InstalledState state) {
    Map<String, Sha256> files = new TreeMap<>(state.sums());
    files.put(Sha256SumsFile.NAME, Sha256.of(Sha256SumsFile.render(state.sums())));
    files.keySet().removeIf(path -> owns(path) || ForeignMirrorEntries.isIndex(path));
    Problems problems = new Problems();
    problems.forEach(files.entrySet(), file -> requireFree(file.getKey(), file.getValue()));
    problems.throwIfAny();
  }

  private void requireFree(String path, Sha256 wanted) throws IOException {
    if (target.exists(path) && !target.has(path, wanted)) {
      throw conflictAt(path);
    }
  }

  Failure conflictAt(String path) {
    return new Failure(
        target.resolve(path)
            + " is already there with different content, and no bundle put it there. Move it away,"
            + " or install into a directory of its own.");
  }
}
