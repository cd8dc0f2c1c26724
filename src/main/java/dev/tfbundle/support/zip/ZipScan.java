package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.Digest;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * What a pass over a zip found: its own digest, and by data offset the digests of some entries. The
 * latter only save work: each is used if the central directory agrees with it.
 */
public record ZipScan(Digest whole, Map<Long, Content> contents) {
  /** The content that {@code dataSize} bytes in the zip stand for. */
  public record Content(boolean deflated, long dataSize, Digest digest) {}

  public static ZipScan of(Path file) throws IOException {
    return new ZipScan(Digest.of(file), Map.of());
  }
}
