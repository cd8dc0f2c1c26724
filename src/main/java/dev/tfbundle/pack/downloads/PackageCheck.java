package dev.tfbundle.pack.downloads;

import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.terraform.model.CoreOrProvider;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;

/** The checks on a package's bytes, the same whether they are new, cached or local. */
final class PackageCheck {
  private PackageCheck() {}

  static PackageZip run(AvailablePackage offer, Path file, ZipScanResult scan) throws IOException {
    List<String> expected = offer.hashes();
    Sha256 actual = scan.whole().sha256();
    // Where the zip's own hash decides, a wrong zip is refused before it is even listed.
    if (!expected.isEmpty()
        && expected.stream().noneMatch(hash -> hash.startsWith("h1:"))
        && !expected.contains(actual.zh())) {
      throw mismatch(offer, actual.zh());
    }
    PackageZip zip = PackageZip.read(file, scan);
    if (!matches(offer, zip)) {
      throw mismatch(offer, zip.zipH1());
    }
    requireExecutable(offer, zip);
    requireSameNamesOnTarget(offer, zip);
    return zip;
  }

  private static void requireSameNamesOnTarget(AvailablePackage offer, PackageZip zip) {
    for (PackageZip.Entry file : zip.files()) {
      String name = file.member().name();
      if (offer.id().platform().isWindows() && !ZipEntryNames.asOnWindows(name).equals(name)) {
        throw new Failure(
            "The entry "
                + MessageText.quote(name)
                + " has a backslash, so on Windows it would unpack under another name and not match"
                + " the lock file. Leave out this platform, or have the package zipped with forward"
                + " slashes.");
      }
    }
  }

  static boolean matches(AvailablePackage offer, PackageZip zip) {
    return offer.hashes().isEmpty() || !Collections.disjoint(offer.hashes(), zip.hashes());
  }

  static void requireExecutable(AvailablePackage offer, PackageZip zip) {
    CoreOrProvider product = offer.id().product();
    if (zip.files().stream().noneMatch(file -> product.isExecutable(file.member().name()))) {
      throw new Failure(
          "The package has no program named "
              + product.fileStem()
              + " at its top level, so it would not run.");
    }
  }

  private static Failure mismatch(AvailablePackage offer, String actual) {
    String list = offer.provenance().level().isSigned() ? "the signed checksum list" : "its source";
    return new Failure(
        "The checksum does not match: "
            + list
            + " gives "
            + MessageText.list(offer.hashes())
            + ", but the zip is "
            + actual
            + ". It was changed or damaged; do not use it.");
  }
}
