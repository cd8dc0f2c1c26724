package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileNameRules;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;

/** Writes a zip's files into a directory. */
public final class ZipExtractor {
  private ZipExtractor() {}

  /**
   * Returns each file's hash, by name. A name that this file system would change is refused first.
   */
  public static Map<String, Sha256> extract(
      RandomAccessBytes zip,
      List<ZipEntryInfo> members,
      Path directory,
      Predicate<String> isProgram)
      throws IOException {
    List<ZipEntryInfo> files = members.stream().filter(member -> !member.isDirectory()).toList();
    FileNameRules.requireStorable(directory, files.stream().map(ZipEntryInfo::name).toList());
    Files.createDirectories(directory);
    Map<String, Sha256> hashes = new HashMap<>();
    for (ZipEntryInfo member : files) {
      Path file = directory.resolve(ZipEntryNames.requireNormal(member.name()));
      Files.createDirectories(Disk.parent(file));
      try (OutputStream out = FileOutput.open(file)) {
        hashes.put(member.name(), member.copy(zip, out).sha256());
      }
      Disk.setMode(file, member.executable() || isProgram.test(member.name()));
    }
    return hashes;
  }
}
