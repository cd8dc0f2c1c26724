package dev.tfbundle.pack.downloads;

import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.origins.DownloadSource;
import dev.tfbundle.pack.versions.SelectedPackage;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.terraform.model.PackageId;
import java.nio.file.Path;
import java.util.SortedSet;
import java.util.TreeSet;

/** A package whose zip is on this machine and has passed every check. */
public final class VerifiedPackage {
  private final SelectedPackage selection;
  private final DownloadCache.Held held;

  VerifiedPackage(SelectedPackage selection, DownloadCache.Held held) {
    this.selection = selection;
    this.held = held;
  }

  public PackageId id() {
    return selection.offer().id();
  }

  public SelectedPackage selection() {
    return selection;
  }

  public Path file() {
    return held.file();
  }

  public PackageZip zip() {
    return held.zip();
  }

  public PackageMetadata facts() {
    AvailablePackage offer = selection.offer();
    PackageZip content = zip();
    SortedSet<String> lockHashes = new TreeSet<>();
    if (!offer.id().isCore()) {
      lockHashes.addAll(offer.provenance().listedHashes());
      lockHashes.add(content.h1());
      // Loose files were zipped here, and the hash of that zip means nothing to anyone else.
      if (!(offer.location() instanceof DownloadSource.LocalFiles)) {
        lockHashes.add(content.whole().sha256().zh());
      }
    }
    return new PackageMetadata(
        offer.id(),
        offer.fileName(),
        content.whole().size(),
        content.unpackedSize(),
        content.whole().sha256(),
        content.h1(),
        content.zipH1(),
        lockHashes,
        selection.constraints(),
        offer.origin(),
        offer.provenance().level(),
        offer.provenance().signer());
  }
}
