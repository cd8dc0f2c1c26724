package dev.tfbundle.format.manifest;

import dev.tfbundle.support.UnmodifiableCopies;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Layout;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;

/**
 * Where a package lies: a directory ("" for the root) and its files there, with their hashes.
 * Format 1 does not say which are {@code executables}.
 */
public record PackageLocation(
    Layout layout,
    String directory,
    SortedMap<String, Sha256> files,
    SortedSet<String> executables) {
  public PackageLocation {
    files = UnmodifiableCopies.of(files);
    executables = UnmodifiableCopies.of(executables);
  }

  public PackageLocation in(String otherDirectory) {
    return new PackageLocation(layout, otherDirectory, files, executables);
  }

  public String pathOf(String file) {
    return ZipEntryNames.join(directory, file);
  }

  /** The same files by their paths from the bundle's root. */
  public SortedMap<String, Sha256> paths() {
    SortedMap<String, Sha256> paths = new TreeMap<>();
    files.forEach((name, hash) -> paths.put(pathOf(name), hash));
    return paths;
  }

  public PackageLocation withExecutables(SortedSet<String> others) {
    return new PackageLocation(layout, directory, files, others);
  }
}
