package dev.tfbundle.format.storage;

import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.PluginFileName;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Where each part of a package goes. Writing, verifying and installing all ask here. */
public final class BundlePaths {
  public static final String BUNDLE_KEY = "signatures/bundle-key.asc";

  private static final int HASH_IN_NAME = 12;
  private static final Pattern RESERVED =
      Pattern.compile(
          "(?is)(?:bin|configurations|modules|plugins|signatures|versions)(?:/.*)?|(?:[.]|activate[.]|bundle[.]json|SHA256SUMS|terraform-provider-).*");

  private BundlePaths() {}

  public static String directory(PackageId id, Layout layout, boolean severalPlatforms) {
    if (id.isCore() || layout == Layout.FLAT) {
      return severalPlatforms ? "bin/" + id.platform() : "";
    }
    return "plugins/"
        + id.product()
        + (layout == Layout.PACKED ? "" : "/" + id.version() + "/" + id.platform());
  }

  /** Where an installed directory keeps a core that a newer one has replaced. */
  public static String earlierCoreDirectory(PackageId id) {
    return "versions/" + id.product() + "/" + id.version() + "/" + id.platform();
  }

  /** Whether a core in that directory must leave this path to the rest of the bundle. */
  public static boolean isReserved(String path, String coreDirectory) {
    return coreDirectory.isEmpty() && RESERVED.matcher(ZipEntryNames.asOnWindows(path)).matches();
  }

  /** Core is always unpacked, whatever the providers are. */
  public static Layout layoutOf(PackageId id, Layout providers) {
    return id.isCore() ? Layout.UNPACKED : providers;
  }

  /** The entries that an unpacked or flat package puts in its directory, by their names there. */
  public static SortedMap<String, PackageZip.Entry> looseFiles(
      PackageId id, Layout layout, PackageZip zip) {
    SortedMap<String, PackageZip.Entry> files = new TreeMap<>();
    zip.files().forEach(file -> files.put(file.member().name(), file));
    if (layout != Layout.FLAT) {
      return files;
    }
    // All flat providers share one directory, so their licences and readmes would collide.
    SortedMap<String, PackageZip.Entry> program = new TreeMap<>();
    files.entrySet().stream()
        .filter(file -> id.product().isExecutable(file.getKey()))
        // A readme may be named like the program, but is not as large.
        .max(Comparator.comparingLong(file -> file.getValue().member().size()))
        .ifPresent(file -> program.put(flatName(id, file.getKey()), file.getValue()));
    return program;
  }

  /** Old cores read the version from the file's name, so it must be there. */
  private static String flatName(PackageId id, String name) {
    String stem = id.product().fileStem();
    return PluginFileName.version(stem, name).equals(Optional.of(id.version()))
        ? name
        : stem + "_v" + id.version() + (id.platform().isWindows() ? ".exe" : "");
  }

  public static PackageLocation place(
      PackageId id, Layout layout, boolean severalPlatforms, PackageZip zip) {
    SortedMap<String, Sha256> files = new TreeMap<>();
    SortedSet<String> executables = new TreeSet<>();
    if (layout == Layout.PACKED) {
      files.put(id.zipName(), zip.whole().sha256());
    } else {
      for (Map.Entry<String, PackageZip.Entry> file : looseFiles(id, layout, zip).entrySet()) {
        files.put(file.getKey(), file.getValue().sha256());
        if (isExecutable(id, file.getValue())) {
          executables.add(file.getKey());
        }
      }
    }
    return new PackageLocation(layout, directory(id, layout, severalPlatforms), files, executables);
  }

  /** A zip made on Windows has no modes, so the program is known by its name. */
  public static boolean isExecutable(PackageId id, PackageZip.Entry entry) {
    return entry.member().executable() || id.product().isExecutable(entry.member().name());
  }

  /** A proof's name holds its hash, so that merging bundles never replaces one with another. */
  public static String proof(PackageId id, SignatureFileKind kind, Sha256 content) {
    String release = "signatures/" + id.product() + "/" + id.version() + "/";
    String tag = content.hex().substring(0, HASH_IN_NAME);
    return switch (kind) {
      case CHECKSUMS -> release + tag + ".SHA256SUMS";
      case SIGNATURE -> release + tag + ".SHA256SUMS.sig";
      case FRAME -> release + id.platform() + ".frame";
      case ZIP -> release + id.zipName();
      case KEY -> "signatures/keys/" + tag + ".asc";
      case PARTNER_SIGNATURE -> "signatures/keys/" + tag + ".partner.asc";
    };
  }

  /** Terraform lower-cases a packed file's name, and would then look for another version. */
  public static void requireFindable(PackageId id, Layout providers) {
    if (layoutOf(id, providers) == Layout.PACKED
        && !id.zipName().equals(id.zipName().toLowerCase(Locale.ROOT))) {
      throw new Failure(
          id
              + ": a version with capital letters is not found in a packed mirror. Use"
              + " -layout=unpacked.");
    }
  }
}
