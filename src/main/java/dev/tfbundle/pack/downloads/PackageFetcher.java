package dev.tfbundle.pack.downloads;

import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.origins.DownloadSource;
import dev.tfbundle.pack.versions.SelectedPackage;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.DirectoryZipper;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.support.zip.ZipStreamScanner;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Takes packages from the cache, the network or local files, several at a time. */
public final class PackageFetcher {
  private final DownloadCache cache;
  private final PackageDownloader downloader;
  private final WorkerPool workers;

  public PackageFetcher(DownloadCache cache, PackageDownloader downloader, WorkerPool workers) {
    this.cache = cache;
    this.downloader = downloader;
    this.workers = workers;
  }

  public List<VerifiedPackage> fetch(Collection<SelectedPackage> selections) {
    Problems problems = new Problems();
    List<VerifiedPackage> verified = new ArrayList<>();
    List<SelectedPackage> pending = List.copyOf(selections);
    // What another process is downloading is skipped at first, and waited for afterwards.
    for (boolean wait : new boolean[] {false, true}) {
      List<SelectedPackage> busy = new ArrayList<>();
      Map<SelectedPackage, Optional<DownloadCache.Held>> results =
          workers.map(pending, problems, selection -> fetch(selection.offer(), wait));
      for (Map.Entry<SelectedPackage, Optional<DownloadCache.Held>> result : results.entrySet()) {
        if (result.getValue().isPresent()) {
          verified.add(new VerifiedPackage(result.getKey(), result.getValue().get()));
        } else {
          busy.add(result.getKey());
        }
      }
      pending = busy;
    }
    problems.throwIfAny();
    verified.sort(Comparator.comparing(VerifiedPackage::id));
    return verified;
  }

  /** It uses no worker, so a worker may call it. */
  public VerifiedPackage fetch(SelectedPackage selection) {
    return new VerifiedPackage(selection, fetch(selection.offer(), true).orElseThrow());
  }

  /** Whether the package can be had with no request. */
  public boolean isAvailable(AvailablePackage offer) {
    return !(offer.location() instanceof DownloadSource.CacheOnly)
        || cacheKey(offer).filter(cache::has).isPresent();
  }

  private Optional<DownloadCache.Held> fetch(AvailablePackage offer, boolean wait) {
    try {
      if (offer.location() instanceof DownloadSource.LocalZip zip) {
        return Optional.of(copyLocal(offer, zip.file()));
      }
      if (offer.location() instanceof DownloadSource.LocalFiles files) {
        return Optional.of(packLocal(offer, files.path()));
      }
      Optional<DownloadCache.Held> cached = cached(offer);
      if (cached.isPresent()) {
        return cached;
      }
      if (offer.location() instanceof DownloadSource.Remote remote) {
        return download(offer, remote, wait);
      }
      throw MetadataCache.missing("The package");
    } catch (IOException e) {
      throw new Failure(Failure.reason(e), e).about(offer.id());
    } catch (Failure failure) {
      throw failure.about(offer.id());
    }
  }

  private Optional<DownloadCache.Held> download(
      AvailablePackage offer, DownloadSource.Remote remote, boolean wait) throws IOException {
    String key = offer.sha256().map(Sha256::hex).orElseGet(() -> aliasKey(offer));
    try (ProcessLock lock = wait ? cache.lock(key, offer.id()) : cache.tryLock(key).orElse(null)) {
      if (lock == null) {
        return Optional.empty();
      }
      Optional<DownloadCache.Held> finishedMeanwhile = cached(offer);
      if (finishedMeanwhile.isPresent()) {
        return finishedMeanwhile;
      }
      DownloadCache.Held held = downloader.download(offer, remote, key);
      if (!offer.sha256().equals(Optional.of(held.zip().whole().sha256()))) {
        cache.remember(aliasKey(offer), held.zip().whole().sha256());
      }
      return Optional.of(held);
    }
  }

  private Optional<DownloadCache.Held> cached(AvailablePackage offer) throws IOException {
    Optional<Sha256> key = cacheKey(offer);
    Optional<DownloadCache.Held> held =
        key.isPresent()
            ? cache
                .take(key.get(), offer.hashes().contains(key.get().zh()))
                .filter(found -> PackageCheck.matches(offer, found.zip()))
            : Optional.empty();
    held.ifPresent(found -> PackageCheck.requireExecutable(offer, found.zip()));
    return held;
  }

  /** A mirror lists only h1 hashes, so the zip that last matched them is looked up. */
  private Optional<Sha256> cacheKey(AvailablePackage offer) {
    // With no hash to hold it to, a cached zip is used only where there is no asking again.
    if (offer.hashes().isEmpty() && !(offer.location() instanceof DownloadSource.CacheOnly)) {
      return Optional.empty();
    }
    return offer
        .sha256()
        .filter(hash -> offer.hashes().size() == 1)
        .or(() -> recallAlias(offer).map(json -> new Sha256(json.string())))
        .or(offer::sha256);
  }

  /** Release 0.1.0 left very long path segments out of its keys, and its entries still serve. */
  private Optional<Json> recallAlias(AvailablePackage offer) {
    String earlier = aliasKey(Urls.withoutLongSegments(downloader.identityOf(offer)), offer);
    return cache.recall(aliasKey(offer)).or(() -> cache.recall(earlier));
  }

  private String aliasKey(AvailablePackage offer) {
    return aliasKey(downloader.identityOf(offer), offer);
  }

  private static String aliasKey(String origin, AvailablePackage offer) {
    return "zip of " + origin + " " + offer.id() + " " + offer.hashes();
  }

  // A copy is bundled, so that what was checked cannot change before it is written.
  private DownloadCache.Held copyLocal(AvailablePackage offer, Path source) throws IOException {
    if (Files.size(source) > Limits.ZIPPED_BYTES) {
      throw Limits.exceeded(source.toString(), Limits.ZIPPED_BYTES);
    }
    Path copy = cache.temporaryPath();
    try (InputStream in = Files.newInputStream(source);
        OutputStream out = FileOutput.open(copy)) {
      return new DownloadCache.Held(
          copy, PackageCheck.run(offer, copy, ZipStreamScanner.scan(in, out)));
    } catch (Failure failure) {
      throw failure.about(source);
    }
  }

  private DownloadCache.Held packLocal(AvailablePackage offer, Path source) throws IOException {
    Path zip = cache.temporaryPath();
    DirectoryZipper.packOwn(source, zip);
    return new DownloadCache.Held(zip, PackageCheck.run(offer, zip, ZipScanResult.of(zip)));
  }
}
