package dev.tfbundle.site.relock;

import dev.tfbundle.estate.OpenPackages;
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
import org.jspecify.annotations.Nullable;

/** A bundle's module packages as zips that can be read, each checked against the manifest. */
final class BundledPackages implements Closeable {
  private final Path bundle;
  private final OpenPackages opened = new OpenPackages();
  private final Map<String, Path> zips = new HashMap<>();
  private @Nullable BundleFiles files;
  private @Nullable Scratch scratch;

  BundledPackages(Path bundle) {
    this.bundle = bundle;
  }

  /** A manifest on its own holds none. */
  boolean areAtHand() {
    return !BundleFiles.isManifest(bundle);
  }

  OpenPackages opened() {
    return opened;
  }

  /** The package that lies under {@code directory} in the bundle. */
  Path zipOf(String directory, String hash) {
    try {
      Path zip = zips.get(hash);
      if (zip == null) {
        zip = pack(directory, hash);
        zips.put(hash, zip);
      }
      return zip;
    } catch (IOException e) {
      throw Failure.cannot("read " + directory + " in " + bundle, e);
    }
  }

  private Path pack(String directory, String hash) throws IOException {
    if (files == null || scratch == null) {
      files = BundleFiles.open(bundle);
      scratch = Scratch.in(Path.of(System.getProperty("java.io.tmpdir")));
    }
    ZipWriter writer = new ZipWriter();
    // '0' is the character after '/'.
    for (String path : files.paths().subSet(directory + "/", directory + "0")) {
      Path file = scratch.newPath();
      try (OutputStream out = Files.newOutputStream(file)) {
        writer.add(
            path.substring(directory.length() + 1),
            ZipItem.of(file, files.copy(path, out), files.isExecutable(path).orElse(false)));
      }
    }
    if (!DirHash.of(writer.hashes()).equals(hash)) {
      throw new Obstacle(
          new Failure(
              directory + " in the bundle does not match its manifest. Run \"bundle verify\"."));
    }
    Path zip = scratch.newPath();
    writer.write(zip);
    return zip;
  }

  @Override
  public void close() throws IOException {
    opened.close();
    if (files != null && scratch != null) {
      files.close();
      scratch.close();
    }
  }
}
