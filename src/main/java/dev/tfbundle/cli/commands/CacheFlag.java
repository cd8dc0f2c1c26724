package dev.tfbundle.cli.commands;

import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.support.Environment;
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

  Path locate(CommandContext context) {
    return DownloadCache.locate(directory, context.environment());
  }

  /** Where unpacked cores are kept. With no cache, they last for this command. */
  static Path cores(Environment environment, BundleSet library) {
    return DownloadCache.find(environment)
        .map(cache -> cache.resolve("cores"))
        .orElseGet(library::temporaryPath);
  }
}
