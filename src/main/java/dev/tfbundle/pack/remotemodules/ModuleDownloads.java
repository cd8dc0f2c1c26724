package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.estate.ModuleCall;
import dev.tfbundle.estate.ModuleLocator;
import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.estate.OpenPackages;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Obstacle;
import java.io.Closeable;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** Locates modules by fetching them, and keeps each open for reading until this is closed. */
public final class ModuleDownloads implements Closeable {
  private final ModuleRegistry registry;
  private final ModuleFetcher fetcher;
  private final OpenPackages opened = new OpenPackages();

  public ModuleDownloads(ModuleRegistry registry, ModuleFetcher fetcher) {
    this.registry = registry;
    this.fetcher = fetcher;
  }

  /**
   * For one root module. It puts each package into {@code packages} by key, and follows {@code
   * pins}.
   */
  public ModuleLocator locator(List<ModuleRecord> pins, Map<String, Cache.Held> packages) {
    return (key, call) -> {
      try {
        return locate(key, call, pins, packages);
      } catch (Failure failure) {
        throw failure.involves(NotFound.class) ? failure : new Obstacle(failure);
      }
    };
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
    ModuleRecord whole =
        new ModuleRecord(
            key,
            call.recordedSource(),
            version,
            "",
            fetched.commit().orElse(null),
            hash,
            new TreeMap<>());
    return opened.module(fetched.held().file(), fetched.subdirectory() + "/" + subdirectory, whole);
  }

  @Override
  public void close() throws IOException {
    opened.close();
  }
}
