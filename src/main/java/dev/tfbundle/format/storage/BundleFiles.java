package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestReader;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;

/** A bundle's files, in a zip or in a folder. Nothing in them is trusted. Thread-safe. */
public interface BundleFiles extends Closeable {
  /** Work on bytes that stay open only while it runs. */
  interface Reading<T> {
    T from(RandomAccessBytes bytes) throws IOException;
  }

  /** Opens a folder, a zip, or a split zip by its first part. */
  static BundleFiles open(Path path) {
    if (isManifest(path)) {
      // If it is damaged too, that is the more telling fault.
      readManifest(path);
      throw new Failure(path + " is only a manifest. Name the bundle's zip or directory.");
    }
    try {
      return Files.isDirectory(path) ? new DirectoryBundleFiles(path) : ZipBundleFiles.open(path);
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    }
  }

  /** The files that make up the bundle at a path: a zip, its parts, or what a directory lists. */
  static List<Path> onDisk(Path path) {
    List<Path> files = new ArrayList<>(List.of(path));
    Path sums = path.resolve(Sha256SumsFile.NAME);
    if (Files.isRegularFile(sums)) {
      Sha256SumsFile.parse(Disk.read(sums, Limits.FILE_LIST_BYTES))
          .keySet()
          .forEach(file -> files.add(path.resolve(file)));
    }
    SplitZipNames.around(path)
        .ifPresent(
            names -> {
              files.add(names.list());
              names.present().forEach(number -> files.add(names.part(number)));
            });
    return files;
  }

  /** The manifest of a zip, a folder or a {@code bundle.json}. */
  static Manifest readManifest(Path path) {
    if (isManifest(path)) {
      return parseManifest(Disk.read(path, Limits.DOCUMENT_BYTES), path.toString());
    }
    if (Files.isRegularFile(path.resolve(Manifest.NAME))) {
      return readManifest(path.resolve(Manifest.NAME));
    }
    try (BundleFiles files = open(path)) {
      return files.manifest();
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    }
  }

  private static Manifest parseManifest(byte[] content, String name) {
    try {
      return ManifestReader.parse(content, name);
    } catch (Failure failure) {
      String advice = " Copy it again from where it came.";
      if (TextDecoder.decode(content).isBlank()) {
        throw new Failure(name + " is empty." + advice, failure);
      }
      boolean isJson = IgnoredFailures.ifValid(() -> Json.parse(content, name)).isPresent();
      throw isJson ? failure : failure.reworded(problem -> problem + " It is damaged." + advice);
    }
  }

  /**
   * Whether the path is a manifest on its own: it starts as one, or is named as one and is no zip.
   */
  static boolean isManifest(Path path) {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(path)) {
      String start = TextDecoder.decode(in.readNBytes(256));
      return start.stripLeading().startsWith("{")
          || (Disk.name(path).endsWith(".json") && !start.startsWith("PK"));
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    }
  }

  Path location();

  SortedSet<String> paths();

  default SortedSet<String> pathsUnder(String directory) {
    return ZipEntryNames.below(paths(), directory);
  }

  long size(String path) throws IOException;

  ContentDigest copy(String path, OutputStream out) throws IOException;

  <T> T withRandomAccess(String path, Reading<T> reading) throws IOException;

  /** Nothing where the file system keeps no modes. */
  Optional<Boolean> isExecutable(String path) throws IOException;

  default byte[] read(String path, int limit) throws IOException {
    if (!paths().contains(path)) {
      throw new Failure(path + " is missing.");
    }
    if (size(path) > limit) {
      throw Limits.exceeded(path, limit);
    }
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    copy(path, content);
    return content.toByteArray();
  }

  default Manifest manifest() throws IOException {
    if (!paths().contains(Manifest.NAME)) {
      throw new Failure(
          location()
              + " has no "
              + Manifest.NAME
              + ": it is not a bundle, or it was built with -bare or by the old terraform-bundle.");
    }
    return parseManifest(
        read(Manifest.NAME, Limits.DOCUMENT_BYTES), Manifest.NAME + " in " + location());
  }
}
