package dev.tfbundle.format.storage;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipEndRecords;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import java.util.NavigableMap;

/** Finds the parts of a split zip that are missing, short or damaged, as far as can be known. */
final class SplitZipCheck {

  private final SplitZipNames names;
  private final NavigableMap<Integer, RandomAccessBytes> present;
  private final Problems problems = new Problems();

  SplitZipCheck(SplitZipNames names, NavigableMap<Integer, RandomAccessBytes> present) {
    this.names = names;
    this.present = present;
  }

  /** The parts that a list names. They are hashed only if they do not add up to one zip. */
  List<RandomAccessBytes> listed(List<Sha256> hashes) throws IOException {
    int last = hashes.size();
    return upTo(last).size() == last && endsAt(last) ? upTo(last) : against(hashes);
  }

  /** The set's parts, each with its listed hash. Later ones are left from another set. */
  List<RandomAccessBytes> against(List<Sha256> hashes) throws IOException {
    int last = hashes.size();
    long fullSize = largestUpTo(last);
    int differing = 0;
    for (int number = 1; number <= last; number++) {
      RandomAccessBytes part = present.get(number);
      if (part == null) {
        blame(number, "is missing");
      } else if (!ContentDigest.of(part.stream()).sha256().equals(hashes.get(number - 1))) {
        differing++;
        String fault = number == last ? "is short or damaged" : "is damaged";
        blame(
            number,
            number < last && part.size() < fullSize
                ? shortOf(part, fullSize)
                : fault + ": its SHA-256 is not the one in " + Disk.name(names.list()));
      }
    }
    if (differing == last) {
      problems.add(
          "No part matches " + Disk.name(names.list()) + ", so that list may be of another build.");
    }
    problems.throwIfAny();
    if (!endsAt(last)) {
      throw SplitZipChecksums.damaged(names);
    }
    return upTo(last);
  }

  /**
   * With no list, the evidence is the zip's end record, and that all parts but the last are of one
   * size.
   */
  List<RandomAccessBytes> bySizes() throws IOException {
    for (int number : present.keySet()) {
      if (upTo(number).size() == number && endsAt(number)) {
        return upTo(number);
      }
    }
    int last = present.isEmpty() ? 1 : present.lastKey();
    long stated = statedSize(RandomAccessBytes.join(upTo(last)));
    long lastSize = present.isEmpty() ? 0 : present.lastEntry().getValue().size();
    long fullSize = largestUpTo(last);
    if (last > 1 && stated > lastSize && (stated - lastSize) % (last - 1) == 0) {
      fullSize = Math.max(lastSize, (stated - lastSize) / (last - 1));
    }
    for (int number = 1; number <= last; number++) {
      RandomAccessBytes part = present.get(number);
      if (part == null) {
        blame(number, "is missing");
      } else if (number < last && part.size() < fullSize) {
        blame(number, shortOf(part, fullSize));
      }
    }
    // A last part that is smaller than the end record tells nothing while the one before is faulty.
    boolean endIsJudged = lastSize >= ZipEndRecords.RECORD_SIZE || problems.messages().isEmpty();
    if (stated < 0 && !present.isEmpty() && endIsJudged) {
      errorAtEnd(last, lastSize < fullSize);
    }
    problems.throwIfAny();
    throw new Failure("The parts do not add up to one zip. " + adviceWithNoList(names));
  }

  static String adviceWithNoList(SplitZipNames names) {
    return "With "
        + Disk.name(names.list())
        + " beside the parts, the faulty one is named for certain.";
  }

  private void errorAtEnd(int last, boolean isSmaller) {
    if (isSmaller) {
      blame(last, "is short or damaged: the zip does not end there");
    } else {
      problems.add(
          names.nameOf(last + 1)
              + " is missing, with any later parts, or else "
              + names.nameOf(last)
              + " is short or damaged. "
              + adviceWithNoList(names));
    }
  }

  private void blame(int number, String fault) {
    problems.add(names.nameOf(number) + " " + fault + ". Send that part again.");
  }

  private static String shortOf(RandomAccessBytes part, long fullSize) {
    return "is short: it has " + part.size() + " of " + fullSize + " bytes";
  }

  private List<RandomAccessBytes> upTo(int last) {
    return List.copyOf(present.headMap(last, true).values());
  }

  private long largestUpTo(int last) {
    return upTo(last).stream().mapToLong(RandomAccessBytes::size).max().orElse(0);
  }

  private boolean endsAt(int last) throws IOException {
    RandomAccessBytes joined = RandomAccessBytes.join(upTo(last));
    return statedSize(joined) == joined.size();
  }

  /** The size of the whole zip by its end record, or -1 if the bytes end in none. */
  private static long statedSize(RandomAccessBytes bytes) throws IOException {
    int length = ZipEndRecords.ZIP64_LOCATOR_SIZE + ZipEndRecords.RECORD_SIZE;
    if (bytes.size() < length) {
      return -1;
    }
    ByteBuffer tail =
        ByteBuffer.wrap(bytes.slice(bytes.size() - length, length).toArray())
            .order(ByteOrder.LITTLE_ENDIAN);
    if (tail.getInt(ZipEndRecords.ZIP64_LOCATOR_SIZE) != ZipEndRecords.RECORD) {
      return -1;
    }
    if (tail.getInt(0) == ZipEndRecords.ZIP64_LOCATOR) {
      return tail.getLong(8) + ZipEndRecords.ZIP64_RECORD_SIZE + length;
    }
    long directorySize = Integer.toUnsignedLong(tail.getInt(ZipEndRecords.ZIP64_LOCATOR_SIZE + 12));
    long directoryStart =
        Integer.toUnsignedLong(tail.getInt(ZipEndRecords.ZIP64_LOCATOR_SIZE + 16));
    return directoryStart + directorySize + ZipEndRecords.RECORD_SIZE;
  }
}
