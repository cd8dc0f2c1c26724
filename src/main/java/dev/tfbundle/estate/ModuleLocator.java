package dev.tfbundle.estate;

import dev.tfbundle.format.manifest.ModuleRecord;
import java.nio.file.Path;
import java.util.List;

/** Finds the module behind a call that is not a local path. */
public interface ModuleLocator {
  /** Either kind of answer. */
  sealed interface Found {}

  /** A module whose files can be read. */
  record OnDisk(Path directory, ModuleRecord record) implements Found {}

  /** A module, and all below it, known only from a manifest that recorded their needs. */
  record Recorded(List<ModuleRecord> records) implements Found {}

  Found locate(String key, ModuleCall call);
}
