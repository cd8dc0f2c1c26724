package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.OpenPackages;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Scratch;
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
final class BundledPackages implements Closeable {
  private final @Nullable Library library;
  private final Holdings holdings;
  private final OpenPackages opened = new OpenPackages();
  private final Map<ModuleId, Path> zips = new TreeMap<>();
  private @Nullable Scratch scratch;

  /** {@code library} is null for a manifest on its own. */
  BundledPackages(@Nullable Library library, Holdings holdings) {
    this.library = library;
    this.holdings = holdings;
  }

  /** A manifest on its own holds none. */
  boolean areAtHand() {
    return library != null;
  }

  OpenPackages opened() {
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
      throw new Obstacle(Failure.cannot("read the module " + module + " in the bundle", e));
    } catch (Failure failure) {
      throw new Obstacle(failure);
    }
  }

  /** Stands in for a missing Terragrunt source, so that the code around it can still be read. */
  Path blankSource() {
    try {
      Path directory = Files.createDirectory(scratch().newPath());
      Files.createFile(directory.resolve("terragrunt.hcl"));
      Files.createFile(directory.resolve("terragrunt.stack.hcl"));
      return directory;
    } catch (IOException e) {
      throw new Obstacle(Failure.cannot("make a temporary directory", e));
    }
  }

  private Path copy(ModulePackage module) throws IOException {
    if (holdings.manifest.modules().required().contains(module)
        && holdings.copyOf(module).isEmpty()) {
      throw new Failure(
          "This bundle is a delta, and leaves out the module "
              + module
              + " because the site has it. Install the delta, and name the installed directory.");
    }
    Path zip = scratch().newPath();
    try (Body body = requireNonNull(library).zipOf(module)) {
      FileOutput.copy(body.bytes().stream(), zip);
    }
    return zip;
  }

  private Scratch scratch() throws IOException {
    if (scratch == null) {
      scratch = Scratch.inSystemDirectory();
    }
    return scratch;
  }

  @Override
  public void close() throws IOException {
    opened.close();
    if (scratch != null) {
      scratch.close();
    }
  }
}
