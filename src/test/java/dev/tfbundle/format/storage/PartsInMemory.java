package dev.tfbundle.format.storage;

import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.TreeMap;

/** Lets the fuzzer check the parts of a split zip without looking for 999 files each time. */
public final class PartsInMemory {
  private PartsInMemory() {}

  /** Against the list of parts if that file exists, and otherwise by their sizes. */
  public static void check(SplitZipNames names, byte[] first, byte[] last) throws IOException {
    SplitZipCheck check =
        new SplitZipCheck(
            names,
            new TreeMap<>(Map.of(1, RandomAccessBytes.of(first), 2, RandomAccessBytes.of(last))));
    if (Files.exists(names.list())) {
      check.against(SplitZipChecksums.read(names));
    } else {
      ZipDirectoryReader.read(RandomAccessBytes.join(check.bySizes()), 100);
    }
  }
}
