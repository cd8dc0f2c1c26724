package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;

/** Compresses with JZlib. The JDK's deflate differs between zlib builds, and bundles must not. */
public final class Deflation {
  private static final int LEVEL = 6;
  private static final int SMALLEST_WINDOW_BITS = 10;
  private static final int LARGEST_WINDOW_BITS = 15;

  private Deflation() {}

  /** Writes a bare deflate stream, as a zip holds it. */
  public static void raw(InputStream in, long size, OutputStream out) throws IOException {
    copy(in, size, out, true);
  }

  /** Writes a zlib stream, as a git pack holds it. */
  public static void zlib(InputStream in, long size, OutputStream out) throws IOException {
    copy(in, size, out, false);
  }

  private static void copy(InputStream in, long size, OutputStream out, boolean raw)
      throws IOException {
    // Setting up the largest tables takes longer than compressing a small file.
    int windowBits =
        Math.max(
            SMALLEST_WINDOW_BITS,
            Math.min(LARGEST_WINDOW_BITS, 65 - Long.numberOfLeadingZeros(size)));
    com.jcraft.jzlib.Deflater deflater =
        new com.jcraft.jzlib.Deflater(LEVEL, raw ? -windowBits : windowBits, windowBits - 7);
    byte[] buffer = new byte[(int) Math.min(size + 1, RandomAccessBytes.BUFFER_SIZE)];
    try (OutputStream deflating =
        new com.jcraft.jzlib.DeflaterOutputStream(out, deflater, buffer.length + 64, false)) {
      // Always the same pieces, since the output depends on where they end.
      for (long left = size; left > 0; ) {
        int count = in.readNBytes(buffer, 0, (int) Math.min(left, buffer.length));
        if (count == 0) {
          throw new EOFException();
        }
        deflating.write(buffer, 0, count);
        left -= count;
      }
    }
  }
}
