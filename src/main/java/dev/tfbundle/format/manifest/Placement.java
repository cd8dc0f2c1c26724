package dev.tfbundle.format.manifest;

import dev.tfbundle.support.Copies;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.terraform.model.Layout;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;

/**
 * Where a package lies: a directory ("" for the root) and its files there, with their hashes.
 * Format 1 does not say which are {@code executables}.
 */
public record Placement(
    Layout layout,
    String directory,
    SortedMap<String, Sha256> files,
    SortedSet<String> executables) {
  public Placement {
    files = Copies.of(files);
    executables = Copies.of(executables);
  }

  public Placement in(String otherDirectory) {
    return new Placement(layout, otherDirectory, files, executables);
  }

  public String pathOf(String file) {
    return EntryNames.join(directory, file);
  }

  /** The same files by their paths from the bundle's root. */
  public SortedMap<String, Sha256> paths() {
    SortedMap<String, Sha256> paths = new TreeMap<>();
    files.forEach((name, hash) -> paths.put(pathOf(name), hash));
    return paths;
  }

  public Placement withExecutables(SortedSet<String> others) {
    return new Placement(layout, directory, files, others);
  }
}
