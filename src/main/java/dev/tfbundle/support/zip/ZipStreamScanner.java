package dev.tfbundle.support.zip;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;
import java.util.zip.ZipEntry;
import org.jspecify.annotations.Nullable;

/**
 * Reads a zip front to back as it arrives, and inflates and hashes its entries on the way, so that
 * little is left to do when the download ends. It gives up quietly on anything unusual.
 */
public final class ZipStreamScanner {
  private static final int HAS_DESCRIPTOR = 8;
  // Nothing has vouched for these bytes yet, so a bomb is left for the checked path to refuse.
  private static final int HIGHEST_RATIO = 50;
  private static final int LONGEST_DESCRIPTOR = 24;

  private final InputStream in;
  private final OutputStream copy;
  private final ContentDigest.Builder whole = new ContentDigest.Builder();
  private final Map<Long, ZipScanResult.Content> contents = new HashMap<>();
  private final ByteBuffer input =
      ByteBuffer.allocate(RandomAccessBytes.BUFFER_SIZE).order(ByteOrder.LITTLE_ENDIAN).limit(0);
  private final byte[] output = new byte[RandomAccessBytes.BUFFER_SIZE];
  private long inflated;

  private ZipStreamScanner(InputStream in, OutputStream copy) {
    this.in = in;
    this.copy = copy;
  }

  /** Copies all of {@code in}. */
  public static ZipScanResult scan(InputStream in, OutputStream copy) throws IOException {
    ZipStreamScanner scanner = new ZipStreamScanner(in, copy);
    Inflater inflater = new Inflater(true);
    try {
      while (scanner.contents.size() < Limits.PACKAGE_ENTRIES
          && scanner.findHeader()
          && scanner.entry(inflater)) {
        inflater.reset();
      }
    } finally {
      inflater.end();
    }
    scanner.pass(Long.MAX_VALUE, null);
    return new ZipScanResult(scanner.whole.build(), scanner.contents);
  }

  /** Steps over the previous entry's data descriptor, whose length varies. */
  private boolean findHeader() throws IOException {
    for (int skipped = 0;
        skipped <= LONGEST_DESCRIPTOR && has(ZipDirectoryReader.LOCAL_HEADER_SIZE);
        skipped += 4) {
      if (input.getInt(input.position()) == ZipDirectoryReader.LOCAL_HEADER) {
        return true;
      }
      input.position(input.position() + 4);
    }
    return false;
  }

  private boolean entry(Inflater inflater) throws IOException {
    int header = input.position();
    boolean sizeFollows = (input.getChar(header + 6) & HAS_DESCRIPTOR) != 0;
    boolean deflated = input.getChar(header + 8) == ZipEntry.DEFLATED;
    long storedSize = sizeFollows ? 0 : Integer.toUnsignedLong(input.getInt(header + 18));
    pass(
        ZipDirectoryReader.LOCAL_HEADER_SIZE
            + input.getChar(header + 26)
            + input.getChar(header + 28),
        null);
    long start = position();
    ContentDigest.Builder content = new ContentDigest.Builder();
    if (!deflated) {
      pass(storedSize, content);
    } else if (!inflate(inflater, content)) {
      return false;
    }
    contents.put(start, new ZipScanResult.Content(deflated, position() - start, content.build()));
    return true;
  }

  private boolean inflate(Inflater inflater, ContentDigest.Builder content) throws IOException {
    inflater.setInput(input);
    try {
      while (!inflater.finished()) {
        int count = inflater.inflate(output);
        content.update(output, 0, count);
        inflated += count;
        boolean stuck = count == 0 && !inflater.finished() && (input.hasRemaining() || !has(1));
        if (stuck || inflated > Math.min(Limits.UNPACKED_BYTES, HIGHEST_RATIO * whole.size())) {
          return false;
        }
      }
      return true;
    } catch (DataFormatException e) {
      return false;
    }
  }

  private void pass(long count, ContentDigest.@Nullable Builder content) throws IOException {
    long left = count;
    while (left > 0 && has(1)) {
      int step = (int) Math.min(left, input.remaining());
      if (content != null) {
        content.update(bytes(), input.position(), step);
      }
      input.position(input.position() + step);
      left -= step;
    }
  }

  private long position() {
    return whole.size() - input.remaining();
  }

  /** Fills the buffer if it holds fewer than {@code wanted} bytes. */
  private boolean has(int wanted) throws IOException {
    if (input.remaining() < wanted) {
      int kept = input.compact().position();
      int count = 0;
      try {
        while (input.hasRemaining() && count >= 0) {
          count = in.read(bytes(), input.position(), input.remaining());
          input.position(input.position() + Math.max(count, 0));
        }
      } finally {
        // Also after a failure, so that the next run resumes from the last byte received.
        copy.write(bytes(), kept, input.position() - kept);
      }
      whole.update(bytes(), kept, input.position() - kept);
      input.flip();
    }
    return input.remaining() >= wanted;
  }

  @SuppressWarnings("ByteBufferBackingArray") // The buffer is allocated here, with no offset.
  private byte[] bytes() {
    return input.array();
  }
}
