package dev.tfbundle.pack;

import dev.tfbundle.format.storage.SplitZipChecksums;
import dev.tfbundle.format.storage.SplitZipNames;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Cuts a finished zip into parts, and puts them in the place of any earlier set of that name. */
record SplitZipWriter(SplitZipNames names, long partSize, TemporaryDirectory temporaryDir) {
  /** Uses the zip up. */
  List<BundleBuild.Part> write(Path zip) throws IOException {
    long size = Files.size(zip);
    long count = (size - 1) / partSize + 1;
    if (count > SplitZipNames.MOST_PARTS) {
      throw new Failure(
          "-split would cut this zip of "
              + MessageText.size(size)
              + " into "
              + count
              + " parts, and the limit is "
              + SplitZipNames.MOST_PARTS
              + ". Give a size of at least "
              + ((size - 1) / SplitZipNames.MOST_PARTS + 1)
              + " bytes.");
    }
    Map<Path, Path> staged = new LinkedHashMap<>();
    List<BundleBuild.Part> parts = new ArrayList<>();
    // Cut from the end, so that the disk never holds more than the zip and one part.
    try (FileChannel rest =
        FileChannel.open(zip, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      for (int number = (int) count; number >= 1; number--) {
        long start = (number - 1) * partSize;
        Path temporary = temporaryDir.newPath();
        try (OutputStream out = FileOutput.open(temporary)) {
          ContentDigest digest =
              ContentDigest.copy(Channels.newInputStream(rest.position(start)), out);
          parts.add(0, new BundleBuild.Part(names.part(number), digest.size(), digest.sha256()));
        }
        rest.truncate(start);
        FileOutput.sync(temporary);
        staged.put(temporary, names.part(number));
      }
    }
    Path list =
        FileOutput.write(
            temporaryDir.newPath(),
            SplitZipChecksums.render(names, parts.stream().map(BundleBuild.Part::sha256).toList()));
    FileOutput.sync(list);
    replaceEarlierSet(list, staged);
    return parts;
  }

  /**
   * The first part goes first and comes last, so it is there only while its set is whole. The
   * earlier set waits aside until then, and comes back if a rename fails.
   */
  private void replaceEarlierSet(Path list, Map<Path, Path> lastToFirst) throws IOException {
    Map<Path, Path> renames = new LinkedHashMap<>();
    names.present().forEach(number -> renames.put(names.part(number), temporaryDir.newPath()));
    if (Files.exists(names.list())) {
      renames.put(names.list(), temporaryDir.newPath());
    }
    renames.put(list, names.list());
    renames.putAll(lastToFirst);
    Disk.moveAllOrNone(renames);
    FileOutput.syncDirectory(Disk.parent(names.list()));
  }
}
