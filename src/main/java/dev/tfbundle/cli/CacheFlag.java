package dev.tfbundle.cli;

import dev.tfbundle.pack.cache.Cache;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flag that names the cache. */
final class CacheFlag {
  @Option(
      names = "-cache-dir",
      paramLabel = "DIR",
      order = 40,
      description = "The download cache (also BUNDLE_CACHE_DIR).")
  @Nullable Path directory;

  Path locate(Context context) {
    return Cache.locate(directory, context.environment());
  }
}
