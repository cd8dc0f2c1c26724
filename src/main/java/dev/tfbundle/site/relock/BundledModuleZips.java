package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.sources.ModuleZipReader;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A bundle's module packages as zips that can be read, each checked as {@code verify} checks it.
 */
final class BundledModuleZips implements Closeable {
  private final @Nullable BundleSet library;
  private final BundleInventory inventory;
  private final ModuleZipReader opened = new ModuleZipReader();
  private final Map<ModuleId, Path> zips = new TreeMap<>();
  private @Nullable TemporaryDirectory temporaryDir;

  /** {@code library} is null for a manifest on its own. */
  BundledModuleZips(@Nullable BundleSet library, BundleInventory inventory) {
    this.library = library;
    this.inventory = inventory;
  }

  /** A manifest on its own holds none. */
  boolean areAvailable() {
    return library != null;
  }

  ModuleZipReader opened() {
    return opened;
  }

  Path zipOf(ModulePackage module) {
    try {
      Path zip = zips.get(module.id());
      if (zip == null) {
        zip = copy(module);
        zips.put(module.id(), zip);
      }
      return zip;
    } catch (IOException e) {
      throw new FatalFailure(Failure.cannot("read the module " + module + " in the bundle", e));
    } catch (Failure failure) {
      throw new FatalFailure(failure);
    }
  }

  /** Stands in for a missing Terragrunt source, so that the code around it can still be read. */
  Path blankSource() {
    try {
      Path directory = Files.createDirectory(temporaryDir().newPath());
      Files.createFile(directory.resolve("terragrunt.hcl"));
      Files.createFile(directory.resolve("terragrunt.stack.hcl"));
      return directory;
    } catch (IOException e) {
      throw new FatalFailure(Failure.cannot("make a temporary directory", e));
    }
  }

  private Path copy(ModulePackage module) throws IOException {
    if (inventory.manifest.modules().required().contains(module)
        && inventory.copyOf(module).isEmpty()) {
      throw new Failure(
          "This bundle is a delta, and leaves out the module "
              + module
              + " because the air-gapped side has it. Install the delta, and name the installed"
              + " directory.");
    }
    Path zip = temporaryDir().newPath();
    try (VerifiedContent body = requireNonNull(library).zipOf(module)) {
      FileOutput.copy(body.bytes().stream(), zip);
    }
    return zip;
  }

  private TemporaryDirectory temporaryDir() throws IOException {
    if (temporaryDir == null) {
      temporaryDir = TemporaryDirectory.inSystemDirectory();
    }
    return temporaryDir;
  }

  @Override
  public void close() throws IOException {
    opened.close();
    if (temporaryDir != null) {
      temporaryDir.close();
    }
  }
}
