package dev.tfbundle.pack.cache;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScanResult;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One run's view of the cache. Under {@code v1/}: {@code packages/} holds zips named by SHA-256,
 * {@code records/} metadata, {@code partial/} cut downloads, {@code locks/} and {@code tmp/}.
 */
public final class DownloadCache implements Closeable {
  static final String LAYOUT = "v1";
  static final String PACKAGES = "packages";
  static final String RECORDS = "records";
  static final String PARTIAL = "partial";
  static final String LOCKS = "locks";
  static final String TEMPORARY = "tmp";

  /** A zip that this run holds a name for, so that pruning cannot take it away. */
  public record Held(Path file, PackageZip zip) {}

  private final Path root;
  private final TemporaryDirectory temporaryDir;
  private final Reporter reporter;

  private DownloadCache(Path root, TemporaryDirectory temporaryDir, Reporter reporter) {
    this.root = root;
    this.temporaryDir = temporaryDir;
    this.reporter = reporter;
  }

  public static Path locate(@Nullable Path flag, Environment environment) {
    if (flag != null) {
      return environment.resolve(flag.toString()).normalize();
    }
    return find(environment)
        .orElseThrow(
            () ->
                new Failure(
                    "There is no place for the cache, since HOME is not set. Set it, or name a"
                        + " directory with -cache-dir or BUNDLE_CACHE_DIR."));
  }

  /** Where the variables put the cache; nothing for a user with no home. */
  public static Optional<Path> find(Environment environment) {
    Optional<Path> home = environment.knownHome();
    Optional<Path> usual;
    if (environment.isWindows()) {
      usual =
          environment.path("LOCALAPPDATA").or(() -> home.map(top -> top.resolve("AppData/Local")));
    } else if (environment.isMac()) {
      usual = home.map(top -> top.resolve("Library/Caches"));
    } else {
      usual = environment.path("XDG_CACHE_HOME").or(() -> home.map(top -> top.resolve(".cache")));
    }
    return environment
        .path("BUNDLE_CACHE_DIR")
        .or(() -> usual.map(top -> top.resolve("terraform-bundle")));
  }

  public static DownloadCache open(Path directory, Reporter reporter) {
    Path root = directory.resolve(LAYOUT);
    try {
      for (String part : List.of(PACKAGES, RECORDS, PARTIAL, LOCKS, TEMPORARY)) {
        Files.createDirectories(root.resolve(part));
      }
      return new DownloadCache(root, TemporaryDirectory.in(root.resolve(TEMPORARY)), reporter);
    } catch (IOException e) {
      throw new Failure(
          "Cannot use the cache in "
              + directory
              + ": "
              + Failure.reason(e)
              + ". Name a writable directory with -cache-dir or BUNDLE_CACHE_DIR.",
          e);
    }
  }

  /** A name for a temporary file, on the cache's file system. */
  public Path temporaryPath() {
    return temporaryDir.newPath();
  }

  public Optional<Json> recall(String key) {
    Optional<Json> value = ChecksummedJsonFile.read(record(key));
    value.ifPresent(unused -> ChecksummedJsonFile.touch(record(key)));
    return value;
  }

  public void remember(String key, Object value) {
    try {
      ChecksummedJsonFile.write(record(key), value, temporaryPath());
    } catch (IOException e) {
      throw Failure.cannot("write to the cache in " + root, e);
    }
  }

  private Path record(String key) {
    return root.resolve(RECORDS).resolve(Sha256.of(key) + ".json");
  }

  public boolean has(Sha256 hash) {
    return Files.isRegularFile(zip(hash));
  }

  /**
   * The zip with this hash, after hashing it again. A damaged one counts as missing. Where the
   * hashes of its entries are what proves it, they must not be taken from its notes.
   */
  public Optional<Held> take(Sha256 hash, boolean trustNotes) throws IOException {
    Path held = temporaryPath();
    try {
      Disk.linkOrCopy(zip(hash), held);
    } catch (NoSuchFileException missing) {
      return Optional.empty();
    }
    ContentDigest whole = ContentDigest.of(held);
    if (!whole.sha256().equals(hash)) {
      reporter.warn("The cached file " + zip(hash) + " is damaged, so it is not used.");
      Files.delete(held);
      return Optional.empty();
    }
    ChecksummedJsonFile.touch(zip(hash));
    Map<Long, ZipScanResult.Content> contents =
        ChecksummedJsonFile.read(notes(zip(hash)))
            .filter(unused -> trustNotes)
            .map(CachedZipMetadata::contents)
            .orElse(Map.of());
    return Optional.of(new Held(held, PackageZip.read(held, new ZipScanResult(whole, contents))));
  }

  /** Moves a checked zip into the cache. */
  public Held add(Path file, PackageZip zip, String label) throws IOException {
    Path held = temporaryPath();
    Path target = zip(zip.whole().sha256());
    Disk.linkOrCopy(file, held);
    ChecksummedJsonFile.write(
        notes(target), CachedZipMetadata.of(label, zip.asScan()), temporaryPath());
    store(file, zip.whole().sha256());
    return new Held(held, zip);
  }

  // A build may have the cached zip open, and Windows refuses to rename over an open file.
  private void store(Path file, Sha256 hash) throws IOException {
    if (!isIntact(hash)) {
      try {
        Disk.move(file, zip(hash));
        return;
      } catch (IOException refused) {
        // Another download may have stored the same content meanwhile.
        if (!isIntact(hash)) {
          throw refused;
        }
      }
    }
    ChecksummedJsonFile.touch(zip(hash));
    Files.delete(file);
  }

  private boolean isIntact(Sha256 hash) {
    try {
      return ContentDigest.of(zip(hash)).sha256().equals(hash);
    } catch (IOException missingOrUnreadable) {
      return false;
    }
  }

  private Path zip(Sha256 hash) {
    return root.resolve(PACKAGES).resolve(hash + ".zip");
  }

  static Path notes(Path zip) {
    return zip.resolveSibling(Disk.name(zip).replace(".zip", ".json"));
  }

  /** Where the holder of a key's lock keeps its unfinished download. */
  public Path partial(String key) {
    return root.resolve(PARTIAL).resolve(Sha256.of(key).hex());
  }

  public Optional<ProcessLock> tryLock(String key) throws IOException {
    return ProcessLock.tryAcquire(lockFile(key));
  }

  public ProcessLock lock(String key, Object label) throws IOException {
    return ProcessLock.acquire(
        lockFile(key), () -> reporter.note("Waiting for another download of " + label + "."));
  }

  private Path lockFile(String key) {
    return root.resolve(LOCKS).resolve(Sha256.of(key).hex());
  }

  @Override
  public void close() throws IOException {
    temporaryDir.close();
  }
}
