package dev.tfbundle.site.run;

import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipExtractor;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/** Unpacks a core or a provider. */
public final class PackageUnpacker {
  private PackageUnpacker() {}

  /** Returns {@code place}, once the files in it are those that the manifest records. */
  public static Path write(BundledPackage held, Path place) throws IOException {
    Map<String, Sha256> hashes;
    try (VerifiedContent zip = held.zip()) {
      hashes =
          ZipExtractor.extract(
              zip.bytes(),
              ZipDirectoryReader.readPackage(zip.bytes()),
              place,
              held.id().product()::isExecutable);
    }
    if (!DirHash.of(hashes).equals(held.facts().h1())) {
      throw new Failure(
          held.id() + " does not match the bundle's manifest. Run \"bundle verify\".");
    }
    return place;
  }
}
