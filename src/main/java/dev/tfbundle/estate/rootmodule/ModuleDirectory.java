package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A module's directory as it is read now, as {@code modules.json} will name it, and as it lies in
 * its package if it was downloaded.
 */
record ModuleDirectory(
    String key,
    Path directory,
    String recorded,
    String shownAs,
    Optional<String> inPackage,
    int depth) {
  /** Whether downloaded code may have written, or may steer, the module in this place. */
  boolean isDownloaded(@Nullable TerragruntUnit unit) {
    return inPackage.isPresent() || (unit != null && unit.isDownloaded());
  }

  /** The place of a module that this one calls. */
  ModuleDirectory child(ModuleCall call, ModuleLocator.OnDisk found) {
    ResolvedModuleCall record = found.record();
    String name = record.directory();
    Optional<String> inside = Optional.of(record.subdirectory());
    if (call.source() instanceof ModuleSource.Local local) {
      name =
          (shownAs.startsWith("/") ? "/" : "") + RelativePaths.clean(shownAs + "/" + local.path());
      inside = inPackage.map(path -> RelativePaths.clean(path + "/" + local.path()));
    }
    return new ModuleDirectory(
        record.key(), found.directory(), record.directory(), name, inside, depth + 1);
  }
}
