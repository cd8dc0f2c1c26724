package dev.tfbundle.site.library;

import dev.tfbundle.estate.sources.BundledModuleLookup;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.MissingInstalledFiles;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.site.verify.LazyVerifier;
import dev.tfbundle.site.verify.PublisherZips;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.LooseFilePacker;
import dev.tfbundle.support.zip.ZipEntryNames;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** One zip or directory of a library. Thread-safe. */
final class OpenBundle implements Closeable {
  final Path location;
  final LazyVerifier verifier;

  /** Less whatever was deleted by hand. */
  final Manifest manifest;

  final BundledModuleLookup catalog;
  private final BundleFiles files;
  private final Supplier<Path> temporaryPaths;
  private final VerifiedFileCache verified = new VerifiedFileCache();
  private final Map<String, Packed> packed = new HashMap<>();

  private interface Modes {
    boolean test(String name) throws IOException;
  }

  private record Packed(Path file, Sha256 sha256, Object stamp) {}

  OpenBundle(BundleFiles files, LazyVerifier verifier, Supplier<Path> temporaryPaths) {
    this.location = files.location();
    this.files = files;
    this.verifier = verifier;
    this.manifest = MissingInstalledFiles.of(location, verifier.manifest());
    this.catalog = new BundledModuleLookup(manifest);
    this.temporaryPaths = temporaryPaths;
  }

  /** Fails if {@code verify} would find a problem with the package. */
  void check(ManifestPackage record) throws IOException {
    verified.require(record, filesOf(record), () -> verifier.check(record));
  }

  VerifiedContent zipOf(ManifestPackage record) throws IOException {
    return verified.open(
        record, filesOf(record), () -> verifier.check(record), () -> checkedZipOf(record));
  }

  private VerifiedContent checkedZipOf(ManifestPackage record) throws IOException {
    Sha256 sha256 = record.facts().sha256();
    Optional<String> whole = PublisherZips.wholeFile(record);
    if (whole.isPresent()) {
      return stored(whole.get(), sha256);
    }
    PublisherZips originals = verifier.originals();
    if (originals.canGive(record)) {
      return new VerifiedContent(originals.rebuild(record), sha256, () -> {});
    }
    PackageLocation placement = record.placement();
    return zipped(
        placement.directory(),
        placement.files().keySet(),
        name -> isExecutable(record, name),
        record.facts().h1());
  }

  /** Format 1 records no modes, so there the file's own counts. */
  private boolean isExecutable(ManifestPackage record, String name) throws IOException {
    PackageLocation placement = record.placement();
    return record.isProgram(name)
        || placement.executables().contains(name)
        || (placement.executables().isEmpty()
            && files.isExecutable(placement.pathOf(name)).orElse(false));
  }

  /** A module of format 1, or one that a delta leaves out, is packed from a root module's copy. */
  VerifiedContent zipOf(ModulePackage module) throws IOException {
    StoredModuleFile zip = module.zip();
    if (zip != null && !manifest.modules().required().contains(module)) {
      return fileOf(module, zip);
    }
    String directory =
        catalog.copyOf(module).orElseThrow(() -> new Failure(module + " is missing."));
    List<String> names =
        files.pathsUnder(directory).stream()
            .map(path -> path.substring(directory.length() + 1))
            .toList();
    return zipped(
        directory,
        names,
        name -> files.isExecutable(directory + "/" + name).orElse(false),
        module.hash());
  }

  /** A stored module's zip, or one of its git packs. */
  VerifiedContent fileOf(ModulePackage module, StoredModuleFile file) throws IOException {
    // What a ref means differs between bundles, and has no part in the check.
    return verified.open(
        module.withRefs(new TreeMap<>()),
        onDisk(module.files().stream().map(StoredModuleFile::path)),
        () -> verifier.check(module),
        () -> stored(file.path(), file.sha256()));
  }

  private List<Path> filesOf(ManifestPackage record) {
    return onDisk(
        Stream.concat(
            record.placement().paths().keySet().stream(), record.proofs().values().stream()));
  }

  private List<Path> onDisk(Stream<String> paths) {
    return files instanceof ZipBundleFiles zip
        ? zip.holders()
        : paths.map(location::resolve).toList();
  }

  private VerifiedContent stored(String path, Sha256 sha256) throws IOException {
    return files instanceof ZipBundleFiles zip
        ? new VerifiedContent(zip.rawData(path), sha256, () -> {})
        : VerifiedContent.of(location.resolve(path), sha256);
  }

  /** Loose files as a zip, made once. The same files give the same bytes. */
  private VerifiedContent zipped(
      String directory, Collection<String> names, Modes executable, String h1) throws IOException {
    Packed zip;
    synchronized (packed) {
      zip = packed.get(directory);
      if (zip == null || !zip.stamp.equals(Disk.stamp(zip.file))) {
        zip = pack(directory, names, executable, h1);
        packed.put(directory, zip);
      }
    }
    return VerifiedContent.of(zip.file, zip.sha256);
  }

  private Packed pack(String directory, Collection<String> names, Modes executable, String h1)
      throws IOException {
    try (LooseFilePacker packer = new LooseFilePacker(temporaryPaths.get())) {
      for (String name : names) {
        packer.add(
            name,
            executable.test(name),
            out -> files.copy(ZipEntryNames.join(directory, name), out));
      }
      Path zip = temporaryPaths.get();
      return new Packed(
          zip, packer.checked(h1, location.resolve(directory)).write(zip), Disk.stamp(zip));
    }
  }

  @Override
  public void close() throws IOException {
    files.close();
  }
}
