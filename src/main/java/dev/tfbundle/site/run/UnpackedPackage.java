package dev.tfbundle.site.run;

import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.HeldPackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.support.zip.ZipDirectory;
import dev.tfbundle.support.zip.ZipMember;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;

/** Unpacks a core or a provider. */
public final class UnpackedPackage {
  private UnpackedPackage() {}

  /** Returns {@code place}, once the files in it are those that the manifest records. */
  public static Path write(HeldPackage held, Path place) throws IOException {
    Map<String, Sha256> hashes = new HashMap<>();
    try (Body zip = held.zip()) {
      for (ZipMember member : ZipDirectory.readPackage(zip.bytes())) {
        if (!member.isDirectory()) {
          Path file = place.resolve(EntryNames.requireNormal(member.name()));
          Files.createDirectories(Disk.parent(file));
          try (OutputStream out = FileOutput.open(file)) {
            hashes.put(member.name(), member.copy(zip.bytes(), out).sha256());
          }
          Disk.setMode(
              file, member.executable() || held.id().product().isExecutable(member.name()));
        }
      }
    }
    if (!DirHash.of(hashes).equals(held.facts().h1())) {
      throw new Failure(
          held.id() + " does not match the bundle's manifest. Run \"bundle verify\".");
    }
    return place;
  }
}
