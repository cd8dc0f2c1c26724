package dev.tfbundle.pack;

import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.origins.DownloadSource;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import java.nio.file.Files;
import java.util.Set;

/** The user's rules about what may be bundled, applied before anything is downloaded. */
record PackagePolicy(boolean requireSigned, Layout layout, EarlierBundle pin, Reporter reporter) {
  void check(AvailablePackage offer, Set<String> allowedSigners) {
    PackageId id = offer.id();
    Signer signer = offer.provenance().signer();
    if (!allowedSigners.isEmpty()
        && (signer == null || !allowedSigners.contains(signer.fingerprint()))) {
      throw new Failure(
          id
              + " is "
              + (signer == null ? "not signed" : "signed by " + signer)
              + ", but signed_by allows only "
              + MessageText.list(allowedSigners)
              + ".");
    }
    if (offer.provenance().level() == TrustLevel.CHECKSUM_ONLY) {
      if (requireSigned) {
        throw new Failure(
            id + ": no signature covers it (" + offer.origin() + "), and -require-signed is set.");
      }
      reporter.warn(
          "A provider is checksum-only",
          id.product() + " " + id.version(),
          id.product()
              + " "
              + id.version()
              + " is checksum-only: no signature covers it ("
              + offer.origin()
              + ")"
              + (offer.hashes().isEmpty() ? ", and no hash is listed for it either." : "."));
    }
    BundlePaths.requireFindable(id, layout);
    if (id.platform().isWindows() && id.product().toString().contains(":")) {
      reporter.warn(
          "An address has a port, which Windows cannot store",
          id.product().toString(),
          id.product()
              + " has a port in its address, and Windows allows no colon in a directory's name.");
    }
    if (id.platform().isWindows()
        && offer.location() instanceof DownloadSource.LocalFiles files
        && Files.isRegularFile(files.path())
        && !Disk.name(files.path()).endsWith(".exe")) {
      reporter.warn(
          "A program for Windows does not end in .exe",
          id.toString(),
          id
              + ": "
              + Disk.name(files.path())
              + " does not end in .exe. Check that it is built for Windows.");
    }
    pin.requireUnchanged(offer, offer.sha256());
  }
}
