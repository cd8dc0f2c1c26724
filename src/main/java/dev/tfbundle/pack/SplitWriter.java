package dev.tfbundle.pack;

import dev.tfbundle.format.storage.PartList;
import dev.tfbundle.format.storage.PartNames;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Scratch;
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
record SplitWriter(PartNames names, long partSize, Scratch scratch) {
  /** Uses the zip up. */
  List<Build.Part> write(Path zip) throws IOException {
    long size = Files.size(zip);
    long count = (size - 1) / partSize + 1;
    if (count > PartNames.MOST_PARTS) {
      throw new Failure(
          "-split would cut this zip of "
              + Words.size(size)
              + " into "
              + count
              + " parts, and the limit is "
              + PartNames.MOST_PARTS
              + ". Give a size of at least "
              + ((size - 1) / PartNames.MOST_PARTS + 1)
              + " bytes.");
    }
    Map<Path, Path> staged = new LinkedHashMap<>();
    List<Build.Part> parts = new ArrayList<>();
    // Cut from the end, so that the disk never holds more than the zip and one part.
    try (FileChannel rest =
        FileChannel.open(zip, StandardOpenOption.READ, StandardOpenOption.WRITE)) {
      for (int number = (int) count; number >= 1; number--) {
        long start = (number - 1) * partSize;
        Path temporary = scratch.newPath();
        try (OutputStream out = Files.newOutputStream(temporary)) {
          Digest digest = Digest.copy(Channels.newInputStream(rest.position(start)), out);
          parts.add(0, new Build.Part(names.part(number), digest.size(), digest.sha256()));
        }
        rest.truncate(start);
        staged.put(temporary, names.part(number));
      }
    }
    Path list =
        Files.write(
            scratch.newPath(),
            PartList.render(names, parts.stream().map(Build.Part::sha256).toList()));
    replaceEarlierSet(list, staged);
    return parts;
  }

  /** The first part goes first and comes last, so it is there only while its set is whole. */
  private void replaceEarlierSet(Path list, Map<Path, Path> lastToFirst) throws IOException {
    for (int number : names.present()) {
      Files.delete(names.part(number));
    }
    Disk.move(list, names.list());
    for (Map.Entry<Path, Path> part : lastToFirst.entrySet()) {
      Disk.move(part.getKey(), part.getValue());
    }
  }
}
