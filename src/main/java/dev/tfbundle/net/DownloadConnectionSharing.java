package dev.tfbundle.net;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.concurrent.Semaphore;
import java.util.function.Supplier;
import okhttp3.HttpUrl;

/** Downloads that share a number of connections, and use the spare ones where that is faster. */
public final class DownloadConnectionSharing {
  /** A file, and how to get a fresh link to it when a signed one has expired. */
  public record Link(HttpUrl url, RequestCredentials access, Supplier<HttpUrl> renew) {}

  private static final int CHUNK_BYTES = 8 << 20;

  private final Http http;
  private final Semaphore connections;
  private final Supplier<Path> temporaryPaths;
  private final int chunkBytes;
  private final Supplier<MultiRangeDownload.Width> widths;

  public DownloadConnectionSharing(Http http, int parallelism, Supplier<Path> temporaryPaths) {
    this(http, parallelism, temporaryPaths, CHUNK_BYTES, ConnectionTuner::new);
  }

  DownloadConnectionSharing(
      Http http,
      int parallelism,
      Supplier<Path> temporaryPaths,
      int chunkBytes,
      Supplier<MultiRangeDownload.Width> widths) {
    this.http = http;
    this.connections = new Semaphore(parallelism, true);
    this.temporaryPaths = temporaryPaths;
    this.chunkBytes = chunkBytes;
    this.widths = widths;
  }

  /** The file from {@code offset} on. It is divided only if a checksum will judge the whole. */
  public InputStream open(Link link, long offset, boolean hasChecksum, Reporter.Transfer transfer) {
    // The switch is there so that the benchmark can keep measuring a single connection.
    boolean mayDivide = hasChecksum && !"false".equals(System.getProperty("bundle.ranges"));
    return new MultiRangeDownload(
        (latest, from) ->
            http.download(
                new ResumableDownload.Target(
                    latest == null ? link.url : latest, link.renew, Limits.ZIPPED_BYTES),
                link.access,
                from,
                transfer),
        http.ranges(link.access),
        new MultiRangeDownload.Means(temporaryPaths.get(), connections, chunkBytes),
        mayDivide ? widths.get() : reading -> 1,
        offset,
        transfer);
  }
}
