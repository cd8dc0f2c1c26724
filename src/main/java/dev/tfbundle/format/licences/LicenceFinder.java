package dev.tfbundle.format.licences;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Licences;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Layout;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the licence files at the top of each package and each module in a bundle. */
public final class LicenceFinder {
  private static final Pattern NAME =
      Pattern.compile(
          "(?i)(?:[a-z0-9]+-)?(?:(?:un)?licen[cs]e|copying)(?:[._-][^/]*)?(?<!\\.(?:tf|tofu|tfvars|hcl|json))");
  private static final int LONGEST = 256 << 10;

  private final BundleFiles files;

  private LicenceFinder(BundleFiles files) {
    this.files = files;
  }

  public static Licences find(BundleFiles files, Manifest manifest) throws IOException {
    LicenceFinder finder = new LicenceFinder(files);
    Licences found = new Licences(new HashMap<>(), new HashMap<>());
    for (ManifestPackage record : manifest.packages()) {
      PackageLocation placement = record.placement();
      List<Licences.File> own =
          placement.layout() == Layout.PACKED
              ? finder.inZip(placement.pathOf(record.id().zipName()))
              : finder.inDirectory(placement.directory(), placement.files().keySet());
      // A package may also lie here flat, which leaves its licence out.
      if (!own.isEmpty()) {
        found.packages().put(record.id(), own);
      }
    }
    for (ModulePackage module : manifest.modules().stored()) {
      found.modules().put(module.hash(), finder.inZip(requireNonNull(module.zip()).path()));
    }
    for (RootModuleRecord configuration : manifest.configurations()) {
      for (ResolvedModuleCall call : configuration.downloadedModules()) {
        if (configuration.hasCopies() && !found.modules().containsKey(call.hash())) {
          found
              .modules()
              .put(
                  requireNonNull(call.hash()),
                  finder.inCopy(
                      configuration.pathOf(ResolvedModuleCall.packageDirectory(call.key()))));
        }
      }
    }
    return found;
  }

  private List<Licences.File> inCopy(String directory) throws IOException {
    // '0' is the character after '/'.
    return inDirectory(
        directory,
        files.pathsUnder(directory).stream()
            .map(path -> path.substring(directory.length() + 1))
            .toList());
  }

  private List<Licences.File> inDirectory(String directory, Collection<String> names)
      throws IOException {
    List<Licences.File> found = new ArrayList<>();
    for (String name : names) {
      String path = ZipEntryNames.join(directory, name);
      if (NAME.matcher(name).matches()) {
        found.add(
            new Licences.File(
                name,
                files.size(path) > LONGEST
                    ? null
                    : LicenceRecogniser.spdxIdOf(files.read(path, LONGEST))));
      }
    }
    return found;
  }

  private List<Licences.File> inZip(String path) throws IOException {
    try {
      return files.withRandomAccess(path, LicenceFinder::inZip);
    } catch (Failure failure) {
      throw failure.about("Cannot look for a licence in " + path);
    }
  }

  private static List<Licences.File> inZip(RandomAccessBytes zip) throws IOException {
    SortedMap<String, Licences.File> found = new TreeMap<>();
    for (ZipEntryInfo member : ZipDirectoryReader.readPackage(zip)) {
      if (!member.isDirectory() && NAME.matcher(member.name()).matches()) {
        found.put(member.name(), new Licences.File(member.name(), spdxIdOf(member, zip)));
      }
    }
    return List.copyOf(found.values());
  }

  private static @Nullable String spdxIdOf(ZipEntryInfo member, RandomAccessBytes zip)
      throws IOException {
    if (Math.max(member.size(), member.dataSize()) > LONGEST) {
      return null;
    }
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    member.copy(zip, text);
    return LicenceRecogniser.spdxIdOf(text.toByteArray());
  }
}
