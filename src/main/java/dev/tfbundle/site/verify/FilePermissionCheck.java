package dev.tfbundle.site.verify;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Holds executable bits against what the bundle records. A zip's are always checked. */
record FilePermissionCheck(BundleFiles files, boolean checksFolders) {
  /** What is wrong with a file's mode, if anything. */
  Optional<String> fault(String path, boolean executable) throws IOException {
    boolean isZip = files instanceof ZipBundleFiles;
    if (!(isZip || checksFolders) || files.isExecutable(path).orElse(executable) == executable) {
      return Optional.empty();
    }
    return Optional.of(
        path
            + (executable ? " is not executable. " : " is executable, and should not be. ")
            + (isZip
                ? "The zip was altered; get the original."
                : "The folder's file permissions changed on the way. \"bundle install\" from this"
                    + " folder into a new directory restores them."));
  }

  /** The first wrong mode among files in a directory, since one cause usually changes them all. */
  Optional<String> fault(String directory, Set<String> names, Set<String> executables)
      throws IOException {
    for (String name : names) {
      Optional<String> fault =
          fault(ZipEntryNames.join(directory, name), executables.contains(name));
      if (fault.isPresent()) {
        return fault;
      }
    }
    return Optional.empty();
  }
}
