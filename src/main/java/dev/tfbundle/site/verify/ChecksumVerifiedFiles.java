package dev.tfbundle.site.verify;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A bundle's files, each compared with {@code SHA256SUMS} when it is first used. Thread-safe. */
public final class ChecksumVerifiedFiles {
  private final BundleFiles files;
  private final SortedMap<String, Sha256> listed;
  private final Memo<String, ContentDigest> digests = new Memo<>();

  ChecksumVerifiedFiles(BundleFiles files, SortedMap<String, Sha256> listed) {
    this.files = files;
    this.listed = listed;
  }

  public BundleFiles files() {
    return files;
  }

  public SortedMap<String, Sha256> listed() {
    return listed;
  }

  /** The listed files below a directory, by their names there. */
  public SortedMap<String, Sha256> listedUnder(String directory) {
    SortedMap<String, Sha256> below = new TreeMap<>();
    ZipEntryNames.below(listed, directory)
        .forEach((path, hash) -> below.put(path.substring(directory.length() + 1), hash));
    return below;
  }

  /** Hashes every listed file that is there. */
  void hashAll(WorkerPool workers, Problems problems) {
    Map<String, Long> sizes = new TreeMap<>();
    problems.forEach(listed.keySet(), path -> sizes.put(path, files.size(path)));
    // The largest start first, so that no worker is left alone with one at the end.
    List<String> order =
        sizes.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .map(Map.Entry::getKey)
            .toList();
    workers.map(order, problems, this::digest);
  }

  /** Fails with each of these files that is missing, changed or not listed. */
  void requireIntact(Collection<String> paths) {
    Problems problems = new Problems();
    problems.forEach(paths, this::digest);
    problems.throwIfAny();
  }

  /** Fails unless the file is listed, and matches. */
  ContentDigest digest(String path) {
    return digests.get(path, () -> hash(path));
  }

  private ContentDigest hash(String path) throws IOException {
    if (files.size(path) > Limits.UNPACKED_BYTES) {
      throw Limits.exceeded(path, Limits.UNPACKED_BYTES);
    }
    ContentDigest digest = files.copy(path, OutputStream.nullOutputStream());
    requireListed(path, digest.sha256());
    return digest;
  }

  /** A small file, checked each time that it is read. */
  public byte[] read(String path, int limit) throws IOException {
    byte[] content = files.read(path, limit);
    requireListed(path, Sha256.of(content));
    return content;
  }

  private void requireListed(String path, Sha256 actual) {
    Sha256 expected = listed.get(path);
    if (expected == null) {
      throw new Failure(notListed(path));
    }
    if (!expected.equals(actual)) {
      throw new Failure(path + " was changed: it does not match " + Sha256SumsFile.NAME + ".");
    }
  }

  static String notListed(String path) {
    return path + " is extra: " + Sha256SumsFile.NAME + " does not list it.";
  }
}
