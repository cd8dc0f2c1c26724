package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;

/**
 * Demands that a zip has no room for a second reading. Extractors differ in whether they believe
 * local headers or the directory, so the two must agree and no byte may lie outside them.
 */
public final class ZipStructureCheck {
  private static final int UTF8_NAMES = 0x800;
  private static final long IN_ZIP64_FIELD = 0xFFFFFFFFL;
  private static final int ZIP64_FIELD = 1;

  private ZipStructureCheck() {}

  /** {@code members} are all the entries, in the order of their data. */
  public static void require(RandomAccessBytes bytes, List<ZipEntryInfo> members)
      throws IOException {
    BytesChannel zip = new BytesChannel(bytes);
    long position = 0;
    for (ZipEntryInfo member : members) {
      if (!agrees(zip, position, member)
          || (member.mode() != 0100644 && member.mode() != 0100755)) {
        throw altered("at the entry " + MessageText.quote(member.storedName()));
      }
      position = member.dataOffset() + member.dataSize();
    }
    long directory = position;
    for (int i = 0; i < members.size(); i++) {
      ByteBuffer header = zip.at(position, ZipEntryCounter.CENTRAL_HEADER_SIZE);
      position += ZipEntryCounter.CENTRAL_HEADER_SIZE + header.getChar(28);
      if (header.getInt(0) != ZipEntryCounter.CENTRAL_HEADER
          || header.getChar(32) != 0
          || !isZip64OrEmpty(zip.at(position, header.getChar(30)))) {
        throw altered("in its directory");
      }
      position += header.getChar(30);
    }
    if (!endsAt(zip, position, directory, members.size())) {
      throw altered("at its end");
    }
  }

  private static boolean agrees(BytesChannel zip, long position, ZipEntryInfo member)
      throws IOException {
    ByteBuffer header = zip.at(position, ZipDirectoryReader.LOCAL_HEADER_SIZE);
    long extraStart = position + ZipDirectoryReader.LOCAL_HEADER_SIZE + header.getChar(26);
    if (position != member.headerOffset() || (header.getChar(6) & ~UTF8_NAMES) != 0) {
      return false;
    }
    ByteBuffer extra = zip.at(extraStart, header.getChar(28));
    boolean wide =
        unsigned(header, 18) == IN_ZIP64_FIELD
            && unsigned(header, 22) == IN_ZIP64_FIELD
            && extra.limit() == 20;
    return isZip64OrEmpty(extra)
        && unsigned(header, 14) == member.crc()
        && (wide ? extra.getLong(4) : unsigned(header, 22)) == member.size()
        && (wide ? extra.getLong(12) : unsigned(header, 18)) == member.dataSize();
  }

  private static boolean isZip64OrEmpty(ByteBuffer extra) {
    return extra.limit() == 0
        || (extra.limit() >= 4
            && extra.getChar(0) == ZIP64_FIELD
            && extra.getChar(2) == extra.limit() - 4);
  }

  private static boolean endsAt(BytesChannel zip, long position, long directory, int count)
      throws IOException {
    long size = position - directory;
    long end = position;
    if (zip.at(position, 4).getInt() == ZipEndRecords.ZIP64_RECORD) {
      ByteBuffer wide =
          zip.at(position, ZipEndRecords.ZIP64_RECORD_SIZE + ZipEndRecords.ZIP64_LOCATOR_SIZE);
      if (wide.getLong(32) != count
          || wide.getLong(40) != size
          || wide.getLong(48) != directory
          || wide.getLong(64) != position) {
        return false;
      }
      end += wide.limit();
    }
    ByteBuffer last = zip.at(end, ZipEndRecords.RECORD_SIZE);
    return end + last.limit() == zip.size()
        && last.getChar(10) == Math.min(count, 0xFFFF)
        && unsigned(last, 12) == Math.min(size, IN_ZIP64_FIELD)
        && unsigned(last, 16) == Math.min(directory, IN_ZIP64_FIELD);
  }

  private static long unsigned(ByteBuffer fields, int offset) {
    return Integer.toUnsignedLong(fields.getInt(offset));
  }

  private static Failure altered(String where) {
    return new Failure(
        "The zip is not as bundle writes one, "
            + where
            + ": it was altered or zipped again, and unzip might extract other files than were"
            + " checked.");
  }
}
