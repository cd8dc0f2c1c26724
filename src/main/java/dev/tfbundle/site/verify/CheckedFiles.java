package dev.tfbundle.site.verify;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.SumsFile;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Workers;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Sha256;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** A bundle's files, with the digests of those that {@code SHA256SUMS} lists and that match it. */
public final class CheckedFiles {
  private final BundleFiles files;
  private final SortedMap<String, Sha256> listed;
  private final Map<String, Digest> intact = new HashMap<>();
  private final boolean onDemand;

  /** Checks nothing yet: each small file is checked as it is read. */
  CheckedFiles(BundleFiles files, SortedMap<String, Sha256> listed) {
    this.files = files;
    this.listed = listed;
    this.onDemand = true;
  }

  CheckedFiles(
      BundleFiles files, SortedMap<String, Sha256> listed, Workers workers, Problems problems)
      throws IOException {
    this.files = files;
    this.listed = listed;
    this.onDemand = false;
    files.paths().stream()
        .filter(
            path ->
                !listed.containsKey(path)
                    && !path.equals(SumsFile.NAME)
                    && !path.equals(SumsFile.SIGNATURE))
        .forEach(path -> problems.add(path + " is extra: " + SumsFile.NAME + " does not list it."));
    Map<String, Long> sizes = new TreeMap<>();
    listed.keySet().forEach(path -> problems.attempt(() -> sizes.put(path, files.size(path))));
    // The largest start first, so that no worker is left alone with one at the end.
    List<String> order =
        sizes.entrySet().stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .map(Map.Entry::getKey)
            .toList();
    intact.putAll(workers.map(order, problems, this::hash));
  }

  private Digest hash(String path) throws IOException {
    if (files.size(path) > Limits.UNPACKED_BYTES) {
      throw Limits.exceeded(path, Limits.UNPACKED_BYTES);
    }
    Digest digest = files.copy(path, OutputStream.nullOutputStream());
    if (!digest.sha256().equals(listed.get(path))) {
      throw changed(path);
    }
    return digest;
  }

  private static Failure changed(String path) {
    return new Failure(path + " was changed: it does not match " + SumsFile.NAME + ".");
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
    // '0' is the character after '/'.
    listed
        .subMap(directory + "/", directory + "0")
        .forEach((path, hash) -> below.put(path.substring(directory.length() + 1), hash));
    return below;
  }

  boolean areIntact(Collection<String> paths) {
    return onDemand || intact.keySet().containsAll(paths);
  }

  Digest digest(String path) {
    Digest digest = intact.get(path);
    if (digest == null) {
      throw new Failure(path + " is missing or damaged.");
    }
    return digest;
  }

  /** A small file, checked again as it is read in case it changed meanwhile. */
  public byte[] read(String path, int limit) throws IOException {
    byte[] content = files.read(path, limit);
    if (onDemand && !Sha256.of(content).equals(listed.get(path))) {
      throw changed(path);
    }
    if (!onDemand && !Sha256.of(content).equals(digest(path).sha256())) {
      throw new Failure(path + " changed while it was read.");
    }
    return content;
  }
}
