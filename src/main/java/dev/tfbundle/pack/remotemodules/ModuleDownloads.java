package dev.tfbundle.pack.remotemodules;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.estate.ModuleCall;
import dev.tfbundle.estate.ModuleLocator;
import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RelativePaths;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Locates modules by fetching them, and keeps each open for reading until this is closed. */
public final class ModuleDownloads implements Closeable {
  private final ModuleRegistry registry;
  private final ModuleFetcher fetcher;
  private final Map<Path, FileSystem> opened = new HashMap<>();

  public ModuleDownloads(ModuleRegistry registry, ModuleFetcher fetcher) {
    this.registry = registry;
    this.fetcher = fetcher;
  }

  /**
   * For one root module. It puts each package into {@code packages} by key, and follows {@code
   * pins}.
   */
  public ModuleLocator locator(List<ModuleRecord> pins, Map<String, Cache.Held> packages) {
    return (key, call) -> locate(key, call, pins, packages);
  }

  private ModuleLocator.Found locate(
      String key, ModuleCall call, List<ModuleRecord> pins, Map<String, Cache.Held> packages) {
    Optional<ModuleRecord> pin =
        pins.stream()
            .filter(call::isMetBy)
            .min(Comparator.comparing(module -> !module.key().equals(key)));
    Optional<String> pinnedCommit = pin.map(ModuleRecord::commit);
    String version = null;
    String subdirectory;
    ModuleFetcher.Fetched fetched;
    if (call.source() instanceof ModuleSource.Registered module) {
      String chosen = registry.choose(module, call.versions(), pin.map(ModuleRecord::version));
      fetched =
          fetcher.fetch(
              module.address() + " " + chosen,
              () -> registry.locate(module, chosen),
              true,
              pinnedCommit);
      version = chosen;
      subdirectory = module.subdirectory();
    } else {
      ModuleSource.Remote remote = (ModuleSource.Remote) call.source();
      fetched =
          fetcher.fetch(
              remote.address(),
              () ->
                  new Whereabouts.Source(
                      new ModuleSource.Remote(remote.getter(), remote.url(), remote.query(), "")),
              false,
              pinnedCommit);
      subdirectory = remote.subdirectory();
    }
    String hash = fetched.held().zip().h1();
    if (pin.isPresent() && !hash.equals(pin.get().hash())) {
      throw new Failure(
          "The module has changed since the pinned bundle: its hash was "
              + pin.get().hash()
              + " and is now "
              + hash
              + ". Find out why before you build without -pin.");
    }
    packages.put(key, fetched.held());
    Path root = open(fetched.held().file());
    Path directory =
        descend(root, RelativePaths.clean(fetched.subdirectory() + "/" + subdirectory));
    String recorded =
        RelativePaths.clean(
            ModuleRecord.packageDirectory(key) + "/" + Disk.relative(root, directory));
    return new ModuleLocator.OnDisk(
        directory,
        new ModuleRecord(
            key,
            call.recordedSource(),
            version,
            recorded,
            fetched.commit().orElse(null),
            hash,
            new TreeMap<>()));
  }

  /** A "*" stands for one directory of any name, as in GitHub's tarballs. */
  private static Path descend(Path root, String subdirectory) {
    List<Path> found = List.of(root);
    for (String segment : subdirectory.equals(".") ? new String[0] : subdirectory.split("/", -1)) {
      Pattern name =
          Pattern.compile(
              Stream.of(segment.split("\\*+", -1)).map(Pattern::quote).collect(joining(".*")));
      found =
          found.stream()
              .flatMap(directory -> Disk.children(directory).stream())
              .filter(child -> Files.isDirectory(child) && name.matcher(Disk.name(child)).matches())
              .toList();
    }
    if (found.size() != 1) {
      throw new Failure(
          "The module's package has "
              + (found.isEmpty() ? "no" : "more than one")
              + " directory "
              + Words.quote(subdirectory)
              + ".");
    }
    if (Disk.children(found.get(0)).isEmpty()) {
      throw new Failure("The module's package is empty.");
    }
    return found.get(0);
  }

  private synchronized Path open(Path zip) {
    FileSystem files = opened.get(zip);
    if (files == null) {
      try {
        files = FileSystems.newFileSystem(zip);
      } catch (IOException e) {
        throw Failure.cannot("read the module", e);
      }
      opened.put(zip, files);
    }
    return files.getPath("/");
  }

  @Override
  public synchronized void close() throws IOException {
    for (FileSystem zip : opened.values()) {
      zip.close();
    }
  }
}
