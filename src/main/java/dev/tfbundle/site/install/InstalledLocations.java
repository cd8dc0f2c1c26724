package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Where an installed directory keeps its packages, and in what form. */
final class InstalledLocations {
  /** Whether the file at a path is executable. */
  interface Modes {
    boolean isExecutable(String path) throws IOException;
  }

  private final Map<Platform, Version> newestCore = new HashMap<>();
  private final boolean severalPlatforms;

  InstalledLocations(Stream<PackageId> held, Set<Platform> platforms) {
    held.filter(PackageId::isCore)
        .sorted()
        .forEach(id -> newestCore.put(id.platform(), id.version()));
    severalPlatforms = platforms.size() > 1;
  }

  /** Each platform's newest core takes the usual place, and earlier ones lie under versions/. */
  ManifestPackage place(ManifestPackage record) {
    PackageId id = record.id();
    PackageLocation placement = record.placement();
    String directory =
        id.isCore() && !id.version().equals(newestCore.get(id.platform()))
            ? BundlePaths.earlierCoreDirectory(id)
            : BundlePaths.directory(id, placement.layout(), severalPlatforms);
    return withoutFrame(record.withPlacement(placement.in(directory)));
  }

  /** A frame is of use only beside compressed bytes, which a directory does not keep. */
  static ManifestPackage withoutFrame(ManifestPackage record) {
    return record.withoutProof(SignatureFileKind.FRAME);
  }

  /** The directory's packages, each with its executables. */
  static List<ManifestPackage> installed(Manifest manifest, Path directory) {
    Problems problems = new Problems();
    Modes modes =
        path -> Files.exists(directory.resolve(path)) && Disk.isExecutable(directory.resolve(path));
    List<ManifestPackage> records =
        problems.map(manifest.packages(), record -> withExecutables(record, manifest, modes));
    problems.throwIfAny();
    return records;
  }

  /** Format 1 does not list them, so there the files' own modes and the program's name tell. */
  static ManifestPackage withExecutables(ManifestPackage record, Manifest manifest, Modes modes)
      throws IOException {
    PackageLocation placement = record.placement();
    if (manifest.listsExecutables() || placement.layout() == Layout.PACKED) {
      return record;
    }
    SortedSet<String> executables = new TreeSet<>();
    for (String file : placement.files().keySet()) {
      if (record.isProgram(file) || modes.isExecutable(placement.pathOf(file))) {
        executables.add(file);
      }
    }
    return record.withPlacement(placement.withExecutables(executables));
  }
}
