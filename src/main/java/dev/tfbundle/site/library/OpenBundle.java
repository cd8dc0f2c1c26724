package dev.tfbundle.site.library;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.format.manifest.StoredFile;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Presence;
import dev.tfbundle.format.storage.ZipFiles;
import dev.tfbundle.site.verify.SpotCheck;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.support.zip.ZipFrame;
import dev.tfbundle.support.zip.ZipItem;
import dev.tfbundle.support.zip.ZipWriter;
import dev.tfbundle.terraform.model.Layout;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** One zip or directory of a library. Thread-safe. */
final class OpenBundle implements Closeable {
  final Path location;
  final SpotCheck check;

  /** Less whatever was deleted by hand. */
  final Manifest manifest;

  final ModuleCatalog catalog;
  private final BundleFiles files;
  private final Supplier<Path> temporaryPaths;
  private final Stamps stamps = new Stamps();
  private final Map<String, Packed> packed = new HashMap<>();

  private record Packed(Path file, Sha256 sha256) {}

  OpenBundle(BundleFiles files, SpotCheck check, Supplier<Path> temporaryPaths) {
    this.location = files.location();
    this.files = files;
    this.check = check;
    this.manifest = Presence.of(location, check.manifest());
    this.catalog = new ModuleCatalog(manifest);
    this.temporaryPaths = temporaryPaths;
  }

  Body zipOf(PackageRecord record) throws IOException {
    check.requireAuthentic(record);
    Placement placement = record.placement();
    Sha256 expected = record.facts().sha256();
    String whole =
        placement.layout() == Layout.PACKED
            ? placement.pathOf(record.id().zipName())
            : record.proofs().get(Proof.ZIP);
    if (whole != null) {
      return stored(whole, expected);
    }
    String frame = record.proofs().get(Proof.FRAME);
    if (files instanceof ZipFiles zip && frame != null) {
      Bytes original =
          ZipFrame.rebuild(zip.rawData(frame), cut -> zip.rawData(placement.pathOf(cut.file())));
      return inZip(zip, original, expected, record.id());
    }
    Predicate<String> executable =
        name -> placement.executables().contains(name) || record.isProgram(name);
    return zipped(
        placement.directory(), placement.files().keySet(), executable, record.facts().h1());
  }

  Body zipOf(ModulePackage module) throws IOException {
    StoredFile zip = module.zip();
    if (zip != null) {
      return stored(zip.path(), zip.sha256());
    }
    String directory =
        catalog.copyOf(module).orElseThrow(() -> new Failure(module + " is missing."));
    // '0' is the character after '/'.
    List<String> names =
        files.paths().subSet(directory + "/", directory + "0").stream()
            .map(path -> path.substring(directory.length() + 1))
            .toList();
    return zipped(directory, names, name -> false, module.hash());
  }

  Body stored(String path, Sha256 expected) throws IOException {
    if (files instanceof ZipFiles zip) {
      return inZip(zip, zip.rawData(path), expected, path);
    }
    return onDisk(location.resolve(path), expected, path);
  }

  private Body inZip(ZipFiles zip, Bytes bytes, Sha256 expected, Object what) throws IOException {
    stamps.require(zip.holders(), bytes, expected, what);
    return new Body(bytes, expected, () -> {});
  }

  private Body onDisk(Path file, Sha256 expected, Object what) throws IOException {
    if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)) {
      throw new Failure(what + " is missing, or is not a plain file.");
    }
    FileBytes bytes = new FileBytes(file);
    try {
      stamps.require(List.of(file), bytes, expected, what);
      return new Body(bytes, expected, bytes);
    } catch (IOException | Failure e) {
      bytes.close();
      throw e;
    }
  }

  /** Loose files as a zip, made once. The same files give the same bytes. */
  private Body zipped(
      String directory, Collection<String> names, Predicate<String> executable, String h1)
      throws IOException {
    Packed zip;
    synchronized (packed) {
      zip = packed.get(h1);
      if (zip == null || !Files.exists(zip.file)) {
        zip = pack(directory, names, executable, h1);
        packed.put(h1, zip);
      }
    }
    return onDisk(zip.file, zip.sha256, directory);
  }

  private Packed pack(
      String directory, Collection<String> names, Predicate<String> executable, String h1)
      throws IOException {
    // Copies are packed, so that what was checked cannot change before it is written.
    Path copies = Files.createDirectory(temporaryPaths.get());
    try {
      ZipWriter writer = new ZipWriter();
      int number = 0;
      for (String name : names) {
        String path = EntryNames.join(directory, name);
        Path copy = copies.resolve(Integer.toString(number++));
        try (OutputStream out = Files.newOutputStream(copy)) {
          writer.add(
              name,
              ZipItem.of(
                  copy,
                  files.copy(path, out),
                  executable.test(name) || files.isExecutable(path).orElse(false)));
        }
      }
      if (!DirHash.of(writer.hashes()).equals(h1)) {
        throw new Failure(
            "The files in "
                + location.resolve(directory)
                + " were changed, so they are not served. Run \"bundle verify\".");
      }
      Path zip = temporaryPaths.get();
      return new Packed(zip, writer.write(zip));
    } finally {
      Disk.delete(copies);
    }
  }

  @Override
  public void close() throws IOException {
    files.close();
  }
}
