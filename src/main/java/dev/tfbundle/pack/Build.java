package dev.tfbundle.pack;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.storage.BundleName;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.pack.downloads.Fetcher;
import dev.tfbundle.pack.downloads.VerifiedPackage;
import dev.tfbundle.pack.services.Services;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.trust.SigningKeyFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** One run of {@code plan} or {@code package}. */
public final class Build implements Closeable {
  /** What to write. A null path means the default name in the working directory. */
  public record Output(@Nullable Path path, boolean bare, @Nullable Path signingKey) {}

  /** What was written. */
  public record Result(
      Path file, long size, Sha256 sha256, Optional<String> versionName, Manifest manifest) {}

  private final Settings settings;
  private final EarlierBundle pin;
  private final EarlierBundle since;
  private final Services services;
  private final Configurations configurations;

  public Build(BuildRequest request, Environment environment, Reporter reporter) {
    settings = Settings.load(request, environment);
    pin = new EarlierBundle(request.pin());
    since = new EarlierBundle(request.since());
    services = Services.open(environment, reporter, settings.tool(), request.services());
    configurations = new Configurations(settings, services, pin);
  }

  public Plan plan() {
    return new Planner(settings, services, pin, since, configurations).plan();
  }

  public Result write(Output output) throws IOException {
    Environment environment = services.environment();
    Instant time = BundleName.buildTime(environment);
    try (OutputFile file = new OutputFile(output.path, inputs(output), environment)) {
      Optional<SigningKeyFile> key =
          Optional.ofNullable(output.signingKey)
              .map(path -> SigningKeyFile.read(path, environment));
      Plan plan = plan();
      BundleName name = new BundleName(plan.core(), time, plan.platforms());
      Path destination = file.destination(name.fileName());
      BundleWriter writer =
          new BundleWriter(
              plan.layout(),
              plan.platforms().size() > 1,
              output.bare,
              services.cache()::temporaryPath);
      Manifest manifest = gather(plan, writer, key.map(SigningKeyFile::signer).orElse(null));
      configurations.addTo(writer, manifest, output.bare);
      try {
        Sha256 sha256 = writer.write(manifest, key, file.temporary());
        long size = Files.size(file.temporary());
        Disk.move(file.temporary(), destination);
        return new Result(
            destination,
            size,
            sha256,
            BundleName.versionNameIn(Disk.name(destination)).or(name::versionName),
            manifest);
      } catch (IOException e) {
        throw Failure.cannot("write " + destination, e);
      }
    }
  }

  /** The {@code -pin} bundle is not among them: writing over it is how it is rebuilt. */
  private Map<String, Path> inputs(Output output) {
    BuildRequest request = settings.request();
    Map<String, Path> inputs = new TreeMap<>(Map.of("the config", request.input()));
    Optional.ofNullable(request.since()).ifPresent(path -> inputs.put("the -since bundle", path));
    Optional.ofNullable(request.sources().coreKey())
        .ifPresent(path -> inputs.put("the -core-key file", path));
    Optional.ofNullable(output.signingKey)
        .ifPresent(path -> inputs.put("the -sign-key file", path));
    return inputs;
  }

  private Manifest gather(Plan plan, BundleWriter writer, @Nullable Signer signer) {
    Problems problems = new Problems();
    List<PackageRecord> packages = new ArrayList<>();
    List<PackageFacts> requires = new ArrayList<>(plan.leftOut());
    for (VerifiedPackage verified : new Fetcher(services).fetch(plan.selections())) {
      Optional<Sha256> sha256 = Optional.of(verified.zip().whole().sha256());
      problems.attempt(
          () -> {
            pin.requireUnchanged(verified.selection().offer(), sha256);
            if (since.holding(verified.id(), List.of(sha256.get().zh())).isPresent()) {
              requires.add(verified.facts());
            } else {
              warnOfTrouble(verified, plan.layout());
              packages.add(writer.add(verified));
            }
          });
    }
    requires.sort(Comparator.comparing(PackageFacts::id));
    problems.throwIfAny();
    return new Manifest(
        settings.tool(),
        plan.layout(),
        plan.platforms(),
        packages,
        requires,
        plan.configurations(),
        signer);
  }

  private void warnOfTrouble(VerifiedPackage verified, Layout layout) {
    PackageId id = verified.id();
    if (since
        .factsOf(id)
        .filter(earlier -> !earlier.h1().equals(verified.zip().h1()))
        .isPresent()) {
      services
          .reporter()
          .warn(
              id
                  + " differs from the one in the -since bundle, and install will refuse to put it"
                  + " over that one.");
    }
    if (BundlePaths.layoutOf(id, layout) == Layout.PACKED
        && !id.platform().isWindows()
        && verified.zip().files().stream()
            .noneMatch(
                file ->
                    file.member().executable()
                        && id.product().isExecutable(file.member().name()))) {
      services
          .reporter()
          .warn(
              id
                  + ": its publisher's zip does not mark the program executable, so it may not"
                  + " start. The unpacked layout mends that.");
    }
  }

  @Override
  public void close() throws IOException {
    services.close();
  }
}
