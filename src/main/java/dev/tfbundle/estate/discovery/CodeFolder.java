package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.code.ModuleFileSelector;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.List;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * A folder that a search came to, with the names of its files.
 *
 * @param hidden the folders in it that the search does not enter
 * @param isBehindLink whether the search followed a symbolic link to get here
 * @param sameAs the path under which the search has this folder already, if this is a link to it
 * @param fault why it cannot be listed
 */
public record CodeFolder(
    Path path,
    SortedSet<String> files,
    List<Path> hidden,
    boolean isBehindLink,
    @Nullable Path sameAs,
    @Nullable Failure fault) {
  /** Whether it has files that either tool reads. */
  boolean hasCode() {
    return new ModuleFileSelector(new Core(Tool.OPENTOFU, null)).isModule(files);
  }

  boolean hasLockFile() {
    return files.contains(LockFile.NAME);
  }
}
