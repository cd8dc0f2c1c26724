package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestReader;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Text;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.SortedSet;

/** A bundle's files, in a zip or in a folder. Nothing in them is trusted. Thread-safe. */
public interface BundleFiles extends Closeable {
  /** Work on bytes that stay open only while it runs. */
  interface Reading<T> {
    T from(Bytes bytes) throws IOException;
  }

  static BundleFiles open(Path path) {
    try {
      return Files.isDirectory(path) ? new FolderFiles(path) : ZipFiles.open(path);
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    } catch (Failure failure) {
      throw failure.about(path);
    }
  }

  /** The manifest of a zip, a folder or a {@code bundle.json}. */
  static Manifest readManifest(Path path) {
    if (isManifest(path)) {
      return ManifestReader.parse(Disk.read(path, Limits.DOCUMENT_BYTES), path.toString());
    }
    if (Files.exists(path.resolve(Manifest.NAME))) {
      return readManifest(path.resolve(Manifest.NAME));
    }
    try (BundleFiles files = open(path)) {
      return files.manifest();
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    }
  }

  /** Whether the path is a manifest on its own, whatever it is called. */
  static boolean isManifest(Path path) {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(path)) {
      return Text.decode(in.readNBytes(256)).stripLeading().startsWith("{");
    } catch (IOException e) {
      throw Failure.cannot("read " + path, e);
    }
  }

  Path location();

  SortedSet<String> paths();

  long size(String path) throws IOException;

  Digest copy(String path, OutputStream out) throws IOException;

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
    return ManifestReader.parse(
        read(Manifest.NAME, Limits.DOCUMENT_BYTES), Manifest.NAME + " in " + location());
  }
}
