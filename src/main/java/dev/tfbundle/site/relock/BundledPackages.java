package dev.tfbundle.site.relock;

import dev.tfbundle.estate.OpenPackages;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.StoredFile;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Obstacle;
import dev.tfbundle.support.io.Scratch;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.ZipItem;
import dev.tfbundle.support.zip.ZipWriter;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A bundle's module packages as zips that can be read, each checked against the manifest. */
final class BundledPackages implements Closeable {
  private final Path bundle;
  private final Holdings holdings;
  private final boolean atHand;
  private final OpenPackages opened = new OpenPackages();
  private final Map<String, Path> zips = new HashMap<>();
  private @Nullable BundleFiles files;
  private @Nullable Scratch scratch;

  BundledPackages(Path bundle, Holdings holdings) {
    this.bundle = bundle;
    this.holdings = holdings;
    this.atHand = !BundleFiles.isManifest(bundle);
  }

  /** A manifest on its own holds none. */
  boolean areAtHand() {
    return atHand;
  }

  OpenPackages opened() {
    return opened;
  }

  Path zipOf(ModulePackage module) {
    try {
      Path zip = zips.get(module.hash());
      if (zip == null) {
        zip = fetch(module);
        zips.put(module.hash(), zip);
      }
      return zip;
    } catch (IOException e) {
      throw new Obstacle(Failure.cannot("read the module " + module + " in " + bundle, e));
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

  private Path fetch(ModulePackage module) throws IOException {
    StoredFile stored = module.zip();
    if (stored == null || holdings.manifest.modules().required().contains(module)) {
      Optional<String> copy = holdings.copyOf(module);
      if (copy.isEmpty()) {
        throw new Failure(
            "This bundle is a delta, and leaves out the module "
                + module
                + " because the site has it. Install the delta, and name the installed directory.");
      }
      return pack(copy.get(), module.hash());
    }
    Path zip = scratch().newPath();
    try (OutputStream out = Files.newOutputStream(zip)) {
      if (!files().copy(stored.path(), out).sha256().equals(stored.sha256())) {
        throw changed(stored.path());
      }
    }
    return zip;
  }

  private Path pack(String directory, String hash) throws IOException {
    ZipWriter writer = new ZipWriter();
    // '0' is the character after '/'.
    for (String path : files().paths().subSet(directory + "/", directory + "0")) {
      Path file = scratch().newPath();
      try (OutputStream out = Files.newOutputStream(file)) {
        writer.add(
            path.substring(directory.length() + 1),
            ZipItem.of(file, files().copy(path, out), files().isExecutable(path).orElse(false)));
      }
    }
    if (!DirHash.of(writer.hashes()).equals(hash)) {
      throw changed(directory);
    }
    Path zip = scratch().newPath();
    writer.write(zip);
    return zip;
  }

  private static Failure changed(String path) {
    return new Failure(path + " in the bundle does not match its manifest. Run \"bundle verify\".");
  }

  private BundleFiles files() {
    if (files == null) {
      files = BundleFiles.open(bundle);
    }
    return files;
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
    if (files != null) {
      files.close();
    }
    if (scratch != null) {
      scratch.close();
    }
  }
}
