package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.ContentDigest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * What one pass over a zip found: its own digest, and by data offset the digests of some entries.
 * The latter only save work: each is used if the central directory agrees with it.
 */
public record ZipScanResult(ContentDigest whole, Map<Long, Content> contents) {
  /** The content that {@code dataSize} bytes in the zip stand for. */
  public record Content(boolean deflated, long dataSize, ContentDigest digest) {}

  public static ZipScanResult of(Path file) throws IOException {
    return new ZipScanResult(ContentDigest.of(file), Map.of());
  }
}
