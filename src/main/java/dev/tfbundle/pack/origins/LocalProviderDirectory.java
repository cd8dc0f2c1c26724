package dev.tfbundle.pack.origins;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.PluginFileName;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.Provenance;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;

/** Providers in a directory: a filesystem mirror, or the user's own in-house builds. */
final class LocalProviderDirectory implements PackageSource {
  private final Path root;
  private final boolean inHouse;
  private final boolean legacy;
  private final Set<Platform> targets;
  private final Memo<CoreOrProvider, Map<PackageId, DownloadSource>> scans = new Memo<>();

  private LocalProviderDirectory(
      Path root, boolean inHouse, boolean legacy, Set<Platform> targets) {
    this.legacy = legacy;
    this.root = root;
    this.inHouse = inHouse;
    this.targets = targets;
  }

  static LocalProviderDirectory mirror(Path root) {
    return new LocalProviderDirectory(root, false, false, Set.of());
  }

  /** {@code legacy} admits the looser file names of Terraform 0.12 and older. */
  static LocalProviderDirectory inHouse(Path root, boolean legacy, Set<Platform> targets) {
    return new LocalProviderDirectory(root, true, legacy, targets);
  }

  @Override
  public String name() {
    return root.toString();
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    return VersionList.of(packages(product).keySet());
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    return Optional.ofNullable(packages(id.product()).get(id))
        .map(
            location ->
                new AvailablePackage(
                    id,
                    id.zipName(),
                    inHouse ? "plugin directory" : "filesystem mirror",
                    location,
                    listedHashes(id, location),
                    Provenance.unsigned(inHouse ? TrustLevel.LOCAL : TrustLevel.CHECKSUM_ONLY)));
  }

  /** What {@code terraform providers mirror} wrote beside the zip. */
  private static List<String> listedHashes(PackageId id, DownloadSource location) {
    if (!(location instanceof DownloadSource.LocalZip zip)) {
      return List.of();
    }
    Path index = zip.file().resolveSibling(id.version() + ".json");
    if (!Files.exists(index)) {
      return List.of();
    }
    return Json.parse(Disk.read(index, Limits.DOCUMENT_BYTES), index.toString())
        .get("archives")
        .get(id.platform().toString())
        .get("hashes")
        .list(Json::string);
  }

  private Map<PackageId, DownloadSource> packages(CoreOrProvider product) {
    return scans.get(product, () -> scan((ProviderAddress) product));
  }

  private Map<PackageId, DownloadSource> scan(ProviderAddress address) {
    Map<PackageId, DownloadSource> found = new TreeMap<>();
    List<Path> directories = List.of(root);
    for (String part : List.of(address.host().toString(), address.namespace(), address.type())) {
      directories =
          directories.stream()
              .flatMap(directory -> Disk.children(directory).stream())
              .filter(child -> ProviderAddress.fold(Disk.name(child)).equals(part))
              .toList();
    }
    for (Path child :
        directories.stream().flatMap(directory -> Disk.children(directory).stream()).toList()) {
      PackageId.ofZipName(address, Disk.name(child))
          .ifPresent(id -> found.putIfAbsent(id, new DownloadSource.LocalZip(child)));
      Version version = Version.tryParse(Disk.name(child)).orElse(null);
      if (version != null) {
        for (Map.Entry<Platform, Path> build : platformDirectories(child).entrySet()) {
          PackageId id = new PackageId(address, version, build.getKey());
          found.putIfAbsent(id, new DownloadSource.LocalFiles(build.getValue()));
        }
      }
    }
    if (inHouse) {
      platformDirectories(root)
          .forEach((platform, directory) -> addFlat(address, directory, platform, found));
      addLooseFiles(address, found);
    }
    return found;
  }

  private void addLooseFiles(ProviderAddress address, Map<PackageId, DownloadSource> found) {
    Disk.children(root)
        .forEach(
            file ->
                PackageId.ofZipName(address, Disk.name(file))
                    .ifPresent(id -> found.putIfAbsent(id, new DownloadSource.LocalZip(file))));
    Map<PackageId, DownloadSource> flat = new TreeMap<>();
    targets.forEach(platform -> addFlat(address, root, platform, flat));
    if (targets.size() > 1 && !flat.isEmpty()) {
      throw new Failure(
          "The files "
              + address.fileStem()
              + "* in "
              + root
              + " do not say which platform they are for. With several platforms, put each in a"
              + " directory named OS_ARCH there.");
    }
    flat.forEach(found::putIfAbsent);
  }

  private void addFlat(
      ProviderAddress address,
      Path directory,
      Platform platform,
      Map<PackageId, DownloadSource> found) {
    Map<Version, Path> programs = programs(address, directory, platform.isWindows());
    // Beside an .exe, a file without that ending is the build for another system.
    if (programs.isEmpty() && legacy && platform.isWindows()) {
      programs = programs(address, directory, false);
    }
    programs.forEach(
        (version, file) ->
            found.putIfAbsent(
                new PackageId(address, version, platform), new DownloadSource.LocalFiles(file)));
  }

  private Map<Version, Path> programs(ProviderAddress address, Path directory, boolean endInExe) {
    Map<Version, Path> programs = new TreeMap<>();
    for (Path file : Disk.children(directory)) {
      String name = Disk.name(file);
      if (name.endsWith(".exe") == endInExe && Files.isRegularFile(file)) {
        Optional<Version> version =
            legacy
                ? PluginFileName.legacyVersion(address.fileStem(), name)
                : PluginFileName.version(address.fileStem(), name);
        version.ifPresent(stated -> programs.putIfAbsent(stated, file));
      }
    }
    return programs;
  }

  private static Map<Platform, Path> platformDirectories(Path parent) {
    Map<Platform, Path> directories = new TreeMap<>();
    Disk.children(parent).stream()
        .filter(Files::isDirectory)
        .forEach(
            child ->
                Platform.tryParse(Disk.name(child))
                    .ifPresent(platform -> directories.put(platform, child)));
    return directories;
  }
}
