package dev.tfbundle.estate.sources;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Failure;
import java.nio.file.Path;
import java.util.List;

/** Finds the module behind a call that is not a local path. */
public interface ModuleLocator {
  /** Either kind of answer. */
  sealed interface Found {}

  /** A module whose files can be read. */
  record OnDisk(Path directory, ResolvedModuleCall record) implements Found {}

  /** A module, and all below it, known only from a manifest that recorded their needs. */
  record Recorded(List<ResolvedModuleCall> records) implements Found {}

  Found locate(String key, ModuleCall call);

  /**
   * Says that {@link #locate} is about to be asked this, so that the work can start now. It never
   * fails.
   */
  default void prefetch(String key, ModuleCall call) {}

  /** For a package whose files must be read, whatever was recorded of it. */
  default OnDisk open(String key, ModuleCall call) {
    if (locate(key, call) instanceof OnDisk files) {
      return files;
    }
    throw new Failure(
        "Terragrunt's sources must be read, and a manifest does not hold them. Name the bundle"
            + " itself.");
  }
}
