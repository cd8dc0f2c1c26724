package dev.tfbundle.site.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.stream.Stream;

/**
 * Cores that were unpacked for earlier runs. Each is checked against the manifest before every use.
 */
public record UnpackedCoreCache(
    BundleSet library, Manifest manifest, Path directory, Reporter reporter) {
  /** The bundle's cores for this machine, the newest first. */
  public List<Core> held() {
    return manifest.cores(Platform.ofThisMachine()).stream()
        .filter(core -> packageOf(core).isPresent())
        .toList();
  }

  private Optional<BundledPackage> packageOf(Core core) {
    return library.find(
        new PackageId(core.tool(), requireNonNull(core.version()), Platform.ofThisMachine()));
  }

  /**
   * A directory that holds this core and nothing else, and from which it can be run. A search of
   * PATH skips a program on a noexec mount, and would find another.
   */
  public Path directoryOf(Core chosen) throws IOException {
    BundledPackage core = packageOf(chosen).orElseThrow();
    Path cached = cached(core);
    if (canRunFrom(cached, core)) {
      return cached;
    }
    Path temporary = PackageUnpacker.write(core, library.temporaryPath());
    if (!canRunFrom(temporary, core)) {
      throw new Failure(
          core.id()
              + " cannot be run from the cache ("
              + directory
              + ") or from the temporary directory: they may be mounted noexec. Set"
              + " BUNDLE_CACHE_DIR to a directory where programs can run.");
    }
    reporter.warn(
        "Programs cannot run from "
            + directory
            + ", so "
            + core.id().product()
            + " is unpacked again for each command. Set BUNDLE_CACHE_DIR to a directory where they"
            + " can.");
    return temporary;
  }

  private static boolean canRunFrom(Path place, BundledPackage core) {
    return Disk.children(place).stream()
        .anyMatch(file -> isProgram(core, Disk.name(file)) && Files.isExecutable(file));
  }

  private Path cached(BundledPackage core) throws IOException {
    // A signature covers the zip's hash and not the files', so that one names the place if it can.
    Sha256 key =
        core.isOriginal() ? core.facts().sha256() : Sha256.of(core.facts().h1().getBytes(UTF_8));
    Path kept = directory.resolve(core.id().product() + "_" + core.id().version() + "_" + key);
    // Inflating core takes longer than all else, so an empty file notes that it was done for these
    // very bytes.
    Path passed = directory.resolve(Sha256.of(core.description()) + ".checked");
    Future<Boolean> isKept = WorkerPool.submitInBackground(() -> holds(kept, core));
    if (Files.exists(passed)) {
      core.checkAgain();
    } else {
      core.check();
      note(passed);
    }
    if (WorkerPool.await(isKept)) {
      return kept;
    }
    try (TemporaryDirectory temporaryDir =
        TemporaryDirectory.in(Files.createDirectories(directory))) {
      Path fresh = PackageUnpacker.write(core, temporaryDir.newPath());
      // Another run may have been quicker, and be using its copy.
      if (Files.exists(kept, LinkOption.NOFOLLOW_LINKS) && !holds(kept, core)) {
        Disk.move(kept, temporaryDir.newPath());
      }
      Disk.move(fresh, kept);
      return kept;
    } catch (IOException e) {
      reporter.trace("Core cannot be kept in " + directory + ": " + Failure.reason(e));
      return holds(kept, core) ? kept : PackageUnpacker.write(core, library.temporaryPath());
    }
  }

  private void note(Path passed) {
    try {
      Files.createDirectories(directory);
      FileOutput.write(passed, "");
    } catch (IOException e) {
      reporter.trace("The check cannot be noted: " + Failure.reason(e));
    }
  }

  private static boolean holds(Path place, BundledPackage core) {
    try (Stream<Path> paths = Files.walk(place)) {
      for (Path file :
          paths.filter(path -> !Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)).toList()) {
        if (!Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
            || (isProgram(core, Disk.relative(place, file))
                && Disk.hasModes(file)
                && !Disk.isExecutable(file))) {
          return false;
        }
      }
    } catch (IOException | UncheckedIOException unreadable) {
      return false;
    }
    return DirHash.ofDirectory(place, name -> false).equals(Optional.of(core.facts().h1()));
  }

  private static boolean isProgram(BundledPackage core, String name) {
    return core.id().product() instanceof Tool tool && tool.isExecutable(name);
  }
}
