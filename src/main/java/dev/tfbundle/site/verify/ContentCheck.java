package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScan;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Checks one package's files against the hash of its zip, which is what a publisher signs. */
record ContentCheck(CheckedFiles checked, boolean severalPlatforms) {
  /** Returns whether the files were tied to the zip's hash, and not only to the manifest. */
  boolean run(PackageRecord record) throws IOException {
    checkPlace(record);
    Placement placement = record.placement();
    // A damaged file was reported already, and would only be reported again here.
    if (!checked.areIntact(placement.paths().keySet())) {
      return false;
    }
    checkProgram(record);
    OriginalZips originals = new OriginalZips(checked);
    if (!originals.canGive(record)) {
      if (placement.layout() == Layout.UNPACKED
          && !DirHash.of(placement.files()).equals(record.facts().h1())) {
        throw new Failure("Its files do not give the h1 hash in the manifest.");
      }
      return false;
    }
    PackageZip zip = originals.with(record, (bytes, known) -> read(record, bytes, known));
    if (!BundlePaths.place(record.id(), placement.layout(), severalPlatforms, zip)
        .files()
        .equals(placement.files())) {
      throw new Failure("Its files are not those of its publisher's zip.");
    }
    PackageFacts facts = record.facts();
    if (!zip.hashes().equals(facts.ownHashes()) || zip.unpackedSize() != facts.unpackedSize()) {
      throw new Failure("The manifest's hashes or sizes are not those of its content.");
    }
    return true;
  }

  private PackageZip read(PackageRecord record, Bytes zip, Map<Long, ZipScan.Content> known)
      throws IOException {
    Placement placement = record.placement();
    Failure different =
        new Failure(
            "Its files are not those of its publisher's zip: together they do not give the SHA-256 "
                + record.facts().sha256()
                + ".");
    if (zip.size() != record.facts().size() || zip.size() > Limits.ZIPPED_BYTES) {
      throw different;
    }
    Digest whole =
        placement.layout() == Layout.PACKED
            ? checked.digest(placement.pathOf(record.id().zipName()))
            : Digest.of(zip.stream());
    if (!whole.sha256().equals(record.facts().sha256())) {
      throw different;
    }
    return PackageZip.read(zip, new ZipScan(whole, known));
  }

  private void checkPlace(PackageRecord record) {
    PackageId id = record.id();
    Placement placement = record.placement();
    boolean usual =
        placement
            .directory()
            .equals(BundlePaths.directory(id, placement.layout(), severalPlatforms));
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

  private void checkProgram(PackageRecord record) throws IOException {
    if (record.id().platform().isWindows()) {
      return;
    }
    for (String name : record.placement().files().keySet()) {
      String path = record.placement().pathOf(name);
      if (record.isProgram(name) && checked.files().isExecutable(path).equals(Optional.of(false))) {
        throw new Failure(
            path + " is not executable. Extract the bundle with unzip, or use \"bundle install\".");
      }
    }
  }
}
