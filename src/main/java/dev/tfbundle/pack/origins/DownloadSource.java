package dev.tfbundle.pack.origins;

import dev.tfbundle.net.RequestCredentials;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import okhttp3.HttpUrl;

/** Where a package's bytes are. */
public sealed interface DownloadSource {
  /** On a server. {@code renew} asks again for a link that may have expired. */
  record Remote(HttpUrl url, Supplier<HttpUrl> renew, Optional<RequestCredentials> access)
      implements DownloadSource {
    /** With a file's usual credentials. */
    public Remote(HttpUrl url, Supplier<HttpUrl> renew) {
      this(url, renew, Optional.empty());
    }
  }

  /** A zip on this machine. */
  record LocalZip(Path file) implements DownloadSource {}

  /** A directory, or a single executable, on this machine. */
  record LocalFiles(Path path) implements DownloadSource {}

  /** In the cache or nowhere, because the run is offline. */
  record CacheOnly() implements DownloadSource {}
}
