package dev.tfbundle.pack;

import dev.tfbundle.estate.discovery.FolderRole;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.BundleName;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.trust.SigningKeyFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One run of {@code plan} or {@code package}. */
public final class BundleBuild {
  /** What to write. A null path means the default name in the working directory. */
  public record Output(
      @Nullable Path path, boolean bare, @Nullable Path signingKey, @Nullable Long partSize) {}

  /** One file of a split zip. */
  public record Part(Path file, long size, Sha256 sha256) {}

  /**
   * What was written. Of a split zip, the file is the first part; the size and hash are the
   * whole's.
   */
  public record Result(
      Path file,
      long size,
      Sha256 sha256,
      Optional<String> versionName,
      Manifest manifest,
      List<Part> parts,
      List<String> extraVersions,
      Set<FolderRole> roles) {}

  private final BuildRequest request;
  private final Planner planner;
  private final PackageCollector collector;
  private final LockFileAndModuleCopyWriter rootFiles;
  private final Supplier<Path> temporaryPaths;
  private final Environment environment;

  BundleBuild(
      BuildRequest request,
      Planner planner,
      PackageCollector collector,
      LockFileAndModuleCopyWriter rootFiles,
      Supplier<Path> temporaryPaths,
      Environment environment) {
    this.request = request;
    this.planner = planner;
    this.collector = collector;
    this.rootFiles = rootFiles;
    this.temporaryPaths = temporaryPaths;
    this.environment = environment;
  }

  public BundlePlan plan() {
    return planner.plan();
  }

  public Result write(Output output) throws IOException {

    Instant time = BundleName.buildTime(environment);
    try (OutputFile file =
        new OutputFile(output.path, output.partSize, inputs(output), environment)) {
      Optional<SigningKeyFile> key =
          Optional.ofNullable(output.signingKey)
              .map(path -> SigningKeyFile.read(path, environment));
      BundlePlan plan = plan();
      BundleName name = new BundleName(plan.core(), time, plan.platforms());
      Path destination = file.destination(name.fileName());
      BundleWriter writer =
          new BundleWriter(plan.layout(), plan.platforms().size() > 1, output.bare, temporaryPaths);
      Manifest gathered =
          collector.gather(plan, writer, key.map(SigningKeyFile::signer).orElse(null));
      Manifest manifest = rootFiles.addTo(writer, gathered, output.bare);
      new FileNameWarnings(rootFiles.reporter())
          .check(manifest, output.bare ? List.of() : plan.modules());
      try {
        Sha256 sha256 = writer.write(manifest, key, file.temporary());
        long size = Files.size(file.temporary());
        List<Part> parts = file.finish(destination);
        return new Result(
            parts.isEmpty() ? destination : parts.get(0).file(),
            size,
            sha256,
            BundleName.versionNameIn(Disk.name(destination)).or(name::versionName),
            manifest,
            parts,
            plan.extraVersions(),
            plan.folders().stream().map(folder -> folder.role()).collect(Collectors.toSet()));
      } catch (IOException e) {
        throw Failure.cannot("write " + destination, e);
      }
    }
  }

  /** The {@code -pin} bundle is not among them: writing over it is how it is rebuilt. */
  private Map<Path, String> inputs(Output output) {
    Map<Path, String> inputs = new TreeMap<>(Map.of(request.input(), "the config"));
    Optional.ofNullable(request.since())
        .ifPresent(
            path ->
                BundleFiles.onDisk(path).forEach(file -> inputs.put(file, "the -since bundle")));
    Optional.ofNullable(request.sources().coreKey())
        .ifPresent(path -> inputs.put(path, "the -core-key file"));
    Optional.ofNullable(output.signingKey)
        .ifPresent(path -> inputs.put(path, "the -sign-key file"));
    return inputs;
  }
}
