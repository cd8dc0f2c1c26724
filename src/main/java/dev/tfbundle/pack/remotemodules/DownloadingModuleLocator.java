package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.estate.sources.ModuleCall;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.estate.sources.ModuleZipReader;
import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.StoredModuleFile;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.FatalFailure;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.UnreachableFailure;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RelativePaths;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Locates modules by fetching them, and keeps each open for reading until this is closed. */
public final class DownloadingModuleLocator implements Closeable {
  private final ModuleRegistryClient registry;
  private final ModuleFetcher fetcher;
  private final Environment environment;
  private final WorkerPool ahead;
  private final Semaphore slots;
  private final ModuleZipReader opened = new ModuleZipReader();
  private final Memo<ModuleFetcher.Order, DownloadedModule> downloaded = new Memo<>();

  public DownloadingModuleLocator(
      ModuleRegistryClient registry,
      ModuleFetcher fetcher,
      int parallelism,
      Environment environment) {
    this.ahead = new WorkerPool(parallelism);
    this.slots = new Semaphore(parallelism);
    this.environment = environment;
    this.registry = registry;
    this.fetcher = fetcher;
  }

  /** For one root module. It puts each package into {@code packages} by key. */
  public ModuleLocator locator(ModulePin.Lookup pins, Map<String, DownloadedModule> packages) {
    return new ModuleLocator() {
      @Override
      public Found locate(String key, ModuleCall call) {
        if (call.source() instanceof ModuleSource.Committed own) {
          return opened.checkout(key, own.commit(), environment);
        }
        try {
          return find(key, call, pins.find(key, call), packages);
        } catch (Failure failure) {
          throw failure.involves(NotFoundFailure.class)
              ? failure
              : new FatalFailure(UnreachableFailure.withAdvice(failure, call.source().hostName()));
        }
      }

      @Override
      public void prefetch(String key, ModuleCall call) {
        // A withheld value must be found in a list before it is sent.
        if (!(call.source() instanceof ModuleSource.Committed) && !call.isWithheld()) {
          Optional<ModulePin> pin = pins.find(key, call);
          ahead.start(() -> download(call, pin));
        }
      }
    };
  }

  /** The versions of a registry module that the constraints select, the newest first. */
  public List<String> versions(ModuleSource.Registered module, LooseConstraints constraints) {
    try {
      return registry.matching(module, constraints);
    } catch (Failure failure) {
      throw UnreachableFailure.withAdvice(failure, module.hostName());
    }
  }

  private ModuleLocator.Found find(
      String key,
      ModuleCall call,
      Optional<ModulePin> pin,
      Map<String, DownloadedModule> packages) {
    // A pinned call was matched when the earlier bundle was built.
    if (call.isWithheld() && pin.isEmpty()) {
      requireListed(call);
    }
    DownloadedModule module = download(call, pin);
    ModulePackage record = module.record();
    if (pin.isPresent() && !record.hash().equals(pin.get().hash())) {
      throw new Failure(
          "The module has changed since the pinned bundle: its hash was "
              + pin.get().hash()
              + " and is now "
              + record.hash()
              + ". Find out why before you build without -pin.");
    }
    packages.put(key, module);
    ResolvedModuleCall whole = ResolvedModuleCall.downloaded(key, call.recordedSource(), record);
    return opened.module(
        module.zip().file(),
        record.subdirectory() + "/" + call.source().packageSubdirectory(),
        whole);
  }

  private void requireListed(ModuleCall call) {
    if (call.source() instanceof ModuleSource.Registered module) {
      if (!registry.lists(module, call.versions())) {
        throw call.notListedIn("its registry");
      }
    } else if (!fetcher.hasRef((ModuleSource.Remote) call.source())) {
      throw call.notListedIn(fetcher.isOffline() ? "the cache" : "its repository");
    }
  }

  private DownloadedModule download(ModuleCall call, Optional<ModulePin> pin) {
    Optional<String> pinnedCommit = pin.map(ModulePin::commit);
    if (call.source() instanceof ModuleSource.Registered module) {
      String version =
          pin.map(ModulePin::version)
              .orElseGet(() -> registry.matching(module, call.versions()).get(0));
      ModuleFetcher.Order order =
          new ModuleFetcher.Order(module.address() + " " + version, true, pinnedCommit);
      return downloaded.get(
          order,
          () -> describe(module, version, fetch(order, () -> registry.locate(module, version))));
    }
    ModuleSource.Remote remote = (ModuleSource.Remote) call.source();
    ModuleLocation whole =
        new ModuleLocation.Source(
            new ModuleSource.Remote(remote.getter(), remote.url(), remote.query(), ""));
    ModuleFetcher.Order order = new ModuleFetcher.Order(remote.address(), false, pinnedCommit);
    return downloaded.get(order, () -> describe(remote, null, fetch(order, () -> whole)));
  }

  private FetchedModule fetch(ModuleFetcher.Order order, Supplier<ModuleLocation> location) {
    slots.acquireUninterruptibly();
    try {
      return fetcher.fetch(order, location);
    } finally {
      slots.release();
    }
  }

  private DownloadedModule describe(
      ModuleSource source, @Nullable String version, FetchedModule fetched) {
    ContentDigest zip = fetched.held().zip().whole();
    Optional<FetchedModule.Objects> objects = fetched.objects();
    SortedMap<String, GitRef> refs = new TreeMap<>();
    refs.put(source.gitRef(), objects.map(FetchedModule.Objects::ref).orElse(GitRef.UNNAMED));
    // A "*" is resolved here, since the clients on the air-gapped side do not all expand one.
    String located = RelativePaths.clean(fetched.subdirectory());
    String subdirectory = located.equals(".") ? "" : opened.resolve(fetched.held().file(), located);
    ModulePackage record =
        new ModulePackage(
            source.packageAddress(),
            version,
            fetched.commit().orElse(null),
            fetched.held().zip().h1(),
            subdirectory,
            new StoredModuleFile(StoredModuleFile.Kind.ZIP, zip.sha256(), zip.size()),
            refs,
            objects.map(FetchedModule.Objects::commits).orElse(List.of()),
            objects.filter(FetchedModule.Objects::usesLfs).isPresent());
    return new DownloadedModule(record, fetched.held(), objects.map(FetchedModule.Objects::packs));
  }

  @Override
  public void close() throws IOException {
    ahead.closeAndWait();
    try (fetcher) {
      opened.close();
    }
  }
}
