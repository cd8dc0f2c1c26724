package dev.tfbundle.pack.downloads;

import dev.tfbundle.net.DownloadConnectionSharing;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.origins.AvailablePackage;
import dev.tfbundle.pack.origins.DownloadSource;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.support.zip.ZipStreamScanner;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Downloads one package into the cache, going on from where an earlier run stopped. */
public final class PackageDownloader {
  private final Http http;
  private final DownloadConnectionSharing downloads;
  private final DownloadCache cache;
  private final Reporter reporter;

  public PackageDownloader(Http http, DownloadCache cache, int parallelism, Reporter reporter) {
    this.http = http;
    this.downloads = new DownloadConnectionSharing(http, parallelism, cache::temporaryPath);
    this.cache = cache;
    this.reporter = reporter;
  }

  /** The caller holds the lock on {@code key}. */
  DownloadCache.Held download(AvailablePackage offer, DownloadSource.Remote remote, String key)
      throws IOException {
    Path partial = cache.partial(key);
    // With no hash to check, nothing could show that the earlier part belongs to this file.
    if (offer.hashes().isEmpty()) {
      Files.deleteIfExists(partial);
    }
    Reporter.Transfer transfer = reporter.transfer(offer.id().toString());
    boolean complete = false;
    try {
      DownloadCache.Held held =
          cache.add(
              partial, receiveChecked(offer, remote, partial, transfer), offer.id().toString());
      complete = true;
      return held;
    } finally {
      transfer.end(complete);
    }
  }

  private PackageZip receiveChecked(
      AvailablePackage offer,
      DownloadSource.Remote remote,
      Path partial,
      Reporter.Transfer transfer)
      throws IOException {
    long present = Files.exists(partial) ? Files.size(partial) : 0;
    ZipScanResult scan = receive(offer, remote, partial, present, transfer);
    try {
      return PackageCheck.run(offer, partial, scan);
    } catch (Failure failure) {
      Files.delete(partial);
      if (present == 0) {
        throw failure.about(Urls.show(remote.url()));
      }
      reporter.note(
          "The part of " + offer.id() + " that an earlier run left was damaged; starting again.");
      return receiveChecked(offer, remote, partial, transfer);
    }
  }

  private ZipScanResult receive(
      AvailablePackage offer,
      DownloadSource.Remote remote,
      Path partial,
      long present,
      Reporter.Transfer transfer)
      throws IOException {
    // The scan must see every byte, so the earlier part is read back and written over itself.
    try (OutputStream out =
            FileOutput.open(partial, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        FileBytes earlier = new FileBytes(partial);
        InputStream rest =
            downloads.open(
                new DownloadConnectionSharing.Link(
                    remote.url(), remote.access().orElseGet(http::fileAccess), remote.renew()),
                present,
                !offer.hashes().isEmpty(),
                transfer)) {
      return ZipStreamScanner.scan(new SequenceInputStream(earlier.stream(), rest), out);
    } catch (IOException e) {
      throw Failure.cannot("write to the cache in " + Disk.parent(partial), e);
    } catch (Failure failure) {
      // Nothing, or an endless reply that ran into the limit, is not worth resuming.
      if (Files.size(partial) == 0
          || Files.size(partial) > Limits.ZIPPED_BYTES - RandomAccessBytes.BUFFER_SIZE) {
        Files.delete(partial);
      }
      throw failure;
    }
  }

  /** The offer's origin with nothing masked, for cache keys alone. */
  String identityOf(AvailablePackage offer) {
    return http.maskedNames().identityOf(offer.origin());
  }
}
