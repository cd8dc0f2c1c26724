package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Checks one package's files against the hash of its zip, which is what a publisher signs. */
record PackageContentCheck(
    ChecksumVerifiedFiles checked, Manifest manifest, FilePermissionCheck modes) {
  /** Where the zip cannot be had, the files are compared with the manifest alone. */
  void run(ManifestPackage record) throws IOException {
    checkPlace(record);
    PackageLocation placement = record.placement();
    checkModes(record);
    PublisherZips originals = new PublisherZips(checked);
    if (!originals.canGive(record)) {
      if (placement.layout() == Layout.UNPACKED
          && !DirHash.of(placement.files()).equals(record.facts().h1())) {
        throw new Failure("Its files do not give the h1 hash in the manifest.");
      }
      return;
    }
    PackageZip zip = originals.with(record, (bytes, known) -> read(record, bytes, known));
    PackageLocation published =
        BundlePaths.place(record.id(), placement.layout(), severalPlatforms(), zip);
    if (!published.files().equals(placement.files())) {
      throw new Failure("Its files are not those of its publisher's zip.");
    }
    // A directory may hold packages that came in format 1, which lists no executables.
    boolean listsModes =
        !placement.executables().isEmpty()
            || (manifest.listsExecutables() && checked.files() instanceof ZipBundleFiles);
    if (listsModes && !published.executables().equals(placement.executables())) {
      throw new Failure("The manifest's executables are not those of its publisher's zip.");
    }
    PackageMetadata facts = record.facts();
    if (!zip.hashes().equals(facts.ownHashes()) || zip.unpackedSize() != facts.unpackedSize()) {
      throw new Failure("The manifest's hashes or sizes are not those of its content.");
    }
  }

  private PackageZip read(
      ManifestPackage record, RandomAccessBytes zip, Map<Long, ZipScanResult.Content> known)
      throws IOException {
    PackageLocation placement = record.placement();
    Failure different =
        new Failure(
            "Its files are not those of its publisher's zip: together they do not give the SHA-256 "
                + record.facts().sha256()
                + ".");
    if (zip.size() != record.facts().size() || zip.size() > Limits.ZIPPED_BYTES) {
      throw different;
    }
    ContentDigest whole =
        placement.layout() == Layout.PACKED
            ? checked.digest(placement.pathOf(record.id().zipName()))
            : ContentDigest.of(zip.stream());
    if (!whole.sha256().equals(record.facts().sha256())) {
      throw different;
    }
    return PackageZip.read(zip, new ZipScanResult(whole, known));
  }

  private void checkPlace(ManifestPackage record) {
    PackageId id = record.id();
    PackageLocation placement = record.placement();
    boolean usual =
        placement
            .directory()
            .equals(BundlePaths.directory(id, placement.layout(), severalPlatforms()));
    boolean earlierCore =
        id.isCore() && placement.directory().equals(BundlePaths.earlierCoreDirectory(id));
    boolean wellFormed =
        switch (placement.layout()) {
          case PACKED -> !id.isCore() && placement.files().keySet().equals(Set.of(id.zipName()));
          case FLAT ->
              !id.isCore()
                  && placement.files().size() == 1
                  && id.product().isExecutable(placement.files().firstKey());
          case UNPACKED -> placement.files().keySet().stream().anyMatch(id.product()::isExecutable);
        };
    if (!(usual || earlierCore) || !wellFormed) {
      throw new Failure(
          "The manifest puts it where it does not belong, or lists no program for it.");
    }
  }

  private void checkModes(ManifestPackage record) throws IOException {
    PackageLocation placement = record.placement();
    Set<String> known = new TreeSet<>(placement.files().keySet());
    if (!known.containsAll(placement.executables())) {
      throw new Failure("The manifest lists an executable that is not one of its files.");
    }
    Set<String> executables = new TreeSet<>(placement.executables());
    if (record.id().platform().isWindows()
        && (executables.isEmpty() || !(checked.files() instanceof ZipBundleFiles))) {
      return;
    }
    known.stream().filter(record::isProgram).forEach(executables::add);
    Optional<String> fault =
        modes.fault(
            placement.directory(),
            placement.executables().isEmpty() ? executables : known,
            executables);
    if (fault.isPresent()) {
      throw new Failure(fault.get());
    }
  }

  private boolean severalPlatforms() {
    return manifest.platforms().size() > 1;
  }
}
