package dev.tfbundle.support.zip;

import dev.tfbundle.support.Limits;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.zip.ZipException;

/** Counts a zip's entries in constant memory, so that too many are refused before any is loaded. */
final class ZipEntryCounter {
  static final int CENTRAL_HEADER = 0x02014b50;
  static final int CENTRAL_HEADER_SIZE = 46;

  private ZipEntryCounter() {}

  /** Walks the headers, since the count in the end record may be a lie. */
  static void requireAtMost(BytesChannel zip, int limit) throws IOException {
    long position = directoryStart(zip);
    for (long count = 1; zip.at(position, 4).getInt() == CENTRAL_HEADER; count++) {
      if (count > limit) {
        throw Limits.tooManyEntries();
      }
      ByteBuffer lengths = zip.at(position + 28, 6);
      position += CENTRAL_HEADER_SIZE + lengths.getChar() + lengths.getChar() + lengths.getChar();
    }
  }

  private static long directoryStart(BytesChannel zip) throws IOException {
    long last = zip.size() - ZipEndRecords.RECORD_SIZE;
    for (long end = last; end >= Math.max(0, last - 0xFFFF); end--) {
      if (zip.at(end, 4).getInt() == ZipEndRecords.RECORD) {
        if (end >= ZipEndRecords.ZIP64_LOCATOR_SIZE
            && zip.at(end - ZipEndRecords.ZIP64_LOCATOR_SIZE, 4).getInt()
                == ZipEndRecords.ZIP64_LOCATOR) {
          return zip.at(zip.at(end - 12, 8).getLong() + 48, 8).getLong();
        }
        // Bytes put before the zip shift the directory past its stated offset.
        ByteBuffer sizeAndOffset = zip.at(end + 12, 8);
        return Math.max(
            end - Integer.toUnsignedLong(sizeAndOffset.getInt()),
            Integer.toUnsignedLong(sizeAndOffset.getInt()));
      }
    }
    throw new ZipException("it has no end record, so it is cut short or is not a zip");
  }
}
