package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Follows a call whose source is a local path. {@code top} is the root module's directory. */
record LocalModulePath(Path top, @Nullable TerragruntUnit unit) {
  ModuleLocator.Found follow(
      ModuleDirectory parent, String key, ModuleCall call, ModuleSource.Local source) {
    if (parent.inPackage().isPresent()
        && (RelativePaths.clean(parent.inPackage().get() + "/" + source.path()) + "/")
            .startsWith("../")) {
      throw new Failure(
          "The path "
              + MessageText.quote(source.path())
              + " leaves the package that this module was downloaded in.");
    }
    String recorded = RelativePaths.clean(parent.recorded() + "/" + source.path());
    Path directory = parent.directory().resolve(source.path()).normalize();
    // Terraform follows a link here, and the module's own calls then start from where it leads.
    Path real = parent.inPackage().isEmpty() ? Disk.real(directory) : directory;
    if (!real.equals(directory) && real.getFileSystem().equals(top.getFileSystem())) {
      recorded = RelativePaths.clean(Disk.relative(top, real));
    }
    if (!Files.isDirectory(real) && unit != null && !recorded.startsWith(".")) {
      // Terragrunt copies the unit's own folders over its source.
      real = unit.files().resolve(recorded);
    }
    if (unit != null && parent.isDownloaded(unit) && !unit.isOpenToDownloadedCode(real)) {
      throw new Failure(
          "Downloaded code may not call "
              + MessageText.quote(source.path())
              + ", which is hidden, or outside the directory being bundled. If you trust it, bundle"
              + " a directory that holds this module too.");
    }
    if (!Files.isDirectory(real)) {
      throw new Failure(
          "The module directory " + MessageText.quote(source.path()) + " does not exist.");
    }
    return new ModuleLocator.OnDisk(
        real, ResolvedModuleCall.local(key, call.recordedSource(), recorded));
  }
}
