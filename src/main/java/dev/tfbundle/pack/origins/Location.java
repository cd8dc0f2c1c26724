package dev.tfbundle.pack.origins;

import dev.tfbundle.net.Access;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;
import okhttp3.HttpUrl;

/** Where a package's bytes are. */
public sealed interface Location {
  /** On a server. {@code renew} asks again for a link that may have expired. */
  record Remote(HttpUrl url, Supplier<HttpUrl> renew, Optional<Access> access) implements Location {
    /** With a file's usual credentials. */
    public Remote(HttpUrl url, Supplier<HttpUrl> renew) {
      this(url, renew, Optional.empty());
    }
  }

  /** A zip on this machine. */
  record LocalZip(Path file) implements Location {}

  /** A directory, or a single executable, on this machine. */
  record LocalFiles(Path path) implements Location {}

  /** In the cache or nowhere, because the run is offline. */
  record CacheOnly() implements Location {}
}
