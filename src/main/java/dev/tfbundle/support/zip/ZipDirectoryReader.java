package dev.tfbundle.support.zip;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.UnicodePathExtraField;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Lists an untrusted zip, and refuses any entry that could do harm or be read in two ways. */
public final class ZipDirectoryReader {
  static final int LOCAL_HEADER = 0x04034b50;
  static final int LOCAL_HEADER_SIZE = 30;

  private static final int FILE_TYPE_MASK = 0170000;
  private static final Set<Integer> PLAIN_FILE_TYPES = Set.of(0, 0100000, 0040000);

  private ZipDirectoryReader() {}

  /** The entries of a zip in which no name may repeat, in the order of their data. */
  public static List<ZipEntryInfo> read(RandomAccessBytes zip, int mostEntries) {
    List<ZipEntryInfo> members = inOrderOfData(list(zip, mostEntries));
    Set<String> names = new HashSet<>();
    for (ZipEntryInfo member : members) {
      if (!names.add(member.name())) {
        throw ZipEntryNames.refuse(member.storedName(), "is repeated");
      }
    }
    return members;
  }

  /** A publisher's entries in the order in which Terraform unpacks them. A name may repeat. */
  public static List<ZipEntryInfo> readPackage(RandomAccessBytes zip) {
    return list(zip, Limits.PACKAGE_ENTRIES);
  }

  private static List<ZipEntryInfo> inOrderOfData(List<ZipEntryInfo> members) {
    return members.stream().sorted(Comparator.comparingLong(ZipEntryInfo::dataOffset)).toList();
  }

  private static List<ZipEntryInfo> list(RandomAccessBytes zip, int mostEntries) {
    List<ZipEntryInfo> members = new ArrayList<>();
    Problems problems = new Problems();
    BytesChannel channel = new BytesChannel(zip);
    try (ZipFile file = open(channel, mostEntries)) {
      for (ZipArchiveEntry entry : Collections.list(file.getEntries())) {
        try {
          members.add(member(entry, channel));
        } catch (Failure failure) {
          problems.add(failure);
        }
      }
    } catch (IOException | IllegalArgumentException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new Failure(
          "This is not a readable zip: "
              + (cause instanceof IOException io ? Failure.reason(io) : "its directory is damaged")
              + ".",
          e);
    }
    problems.throwIfAny();
    requireApart(inOrderOfData(members), zip.size());
    return members;
  }

  /** Opens a zip whose entries the caller will check itself. */
  public static ZipFile open(RandomAccessBytes zip, int mostEntries) throws IOException {
    return open(new BytesChannel(zip), mostEntries);
  }

  private static ZipFile open(BytesChannel channel, int mostEntries) throws IOException {
    ZipEntryCounter.requireAtMost(channel, mostEntries);
    return ZipFile.builder().setSeekableByteChannel(channel).setIgnoreLocalFileHeader(true).get();
  }

  private static ZipEntryInfo member(ZipArchiveEntry entry, BytesChannel zip) throws IOException {
    String stored = new String(entry.getRawName(), UTF_8);
    String name = ZipEntryNames.normalise(stored);
    if (name.isEmpty() && !stored.endsWith("/")) {
      throw ZipEntryNames.refuse(stored, "has no name");
    }
    if (!PLAIN_FILE_TYPES.contains((int) (entry.getExternalAttributes() >> 16) & FILE_TYPE_MASK)) {
      throw ZipEntryNames.refuse(stored, "is a link or a special file");
    }
    if (entry.getGeneralPurposeBit().usesEncryption()
        || (entry.getMethod() != ZipEntry.STORED && entry.getMethod() != ZipEntry.DEFLATED)) {
      throw ZipEntryNames.refuse(
          stored, "is encrypted, or compressed by a method other than deflate");
    }
    ByteBuffer local = zip.at(entry.getLocalHeaderOffset(), LOCAL_HEADER_SIZE);
    long nameOffset = entry.getLocalHeaderOffset() + LOCAL_HEADER_SIZE;
    // Extractors differ in which copy of the name and the method they believe.
    if (local.getInt(0) != LOCAL_HEADER
        || local.getChar(8) != entry.getMethod()
        || !zip.at(nameOffset, local.getChar(26)).equals(ByteBuffer.wrap(entry.getRawName()))
        || hasSecondName(entry)) {
      throw ZipEntryNames.refuse(stored, "is damaged: its headers disagree");
    }
    return new ZipEntryInfo(
        name,
        stored,
        entry.getMethod() == ZipEntry.DEFLATED,
        entry.getCrc(),
        entry.getSize(),
        entry.getLocalHeaderOffset(),
        nameOffset + local.getChar(26) + local.getChar(28),
        entry.getCompressedSize(),
        entry.getUnixMode());
  }

  private static boolean hasSecondName(ZipArchiveEntry entry) {
    return entry.getExtraField(UnicodePathExtraField.UPATH_ID)
            instanceof UnicodePathExtraField second
        && !Arrays.equals(second.getUnicodeName(), entry.getRawName());
  }

  private static void requireApart(List<ZipEntryInfo> members, long zipSize) {
    Set<String> directories = new HashSet<>();
    Set<String> files = new HashSet<>();
    long end = 0;
    for (ZipEntryInfo member : members) {
      if (member.dataOffset() < end
          || member.size() < 0
          || member.dataSize() < 0
          || member.dataSize() > zipSize - member.dataOffset()) {
        throw ZipEntryNames.refuse(member.storedName(), "overlaps another or runs past the end");
      }
      end = member.dataOffset() + member.dataSize();
      (member.isDirectory() ? directories : files).add(member.name());
      if (directories.contains(member.name()) && files.contains(member.name())) {
        throw ZipEntryNames.refuse(member.name(), "is both a file and a directory");
      }
    }
    ZipEntryNames.requireNoClash(files);
  }
}
