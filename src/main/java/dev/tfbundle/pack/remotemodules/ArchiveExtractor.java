package dev.tfbundle.pack.remotemodules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.zip.EntryNames;
import dev.tfbundle.support.zip.ZipDirectory;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.tukaani.xz.XZInputStream;

/** Unpacks a module's zip or tar archive, within the limits and never outside its directory. */
final class ArchiveExtractor {
  /** Longest first, as a file's ending is matched. */
  static final List<String> KINDS =
      List.of("tar.tbz2", "tar.bz2", "tar.gz", "tar.xz", "tbz2", "tgz", "txz", "zip");

  private static final int XZ_MEMORY_KIB = 128 << 10;
  private static final int LONGEST_LINK = 4096;

  private final Path root;
  private final Map<String, String> links = new TreeMap<>();
  private int entries;
  private long bytes;

  private ArchiveExtractor(Path root) {
    this.root = root;
  }

  static void extract(Path archive, String kind, Path directory) throws IOException {
    ArchiveExtractor extractor = new ArchiveExtractor(directory.toRealPath());
    if (kind.equals("zip")) {
      extractor.unzip(archive);
    } else {
      extractor.untar(archive, kind);
    }
    extractor.makeLinks();
  }

  private void unzip(Path archive) throws IOException {
    try (FileBytes bytesOfZip = new FileBytes(archive);
        ZipFile zip = ZipDirectory.open(bytesOfZip, Limits.PACKAGE_ENTRIES)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        try (CheckedInputStream in =
            new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          if (entry.isUnixSymlink()) {
            links.put(entry.getName(), new String(in.readNBytes(LONGEST_LINK), UTF_8));
          } else if (!entry.isDirectory()) {
            write(entry.getName(), entry.getSize(), entry.getUnixMode(), in);
          }
          if (!entry.isDirectory() && in.getChecksum().getValue() != entry.getCrc()) {
            throw new IOException("the CRC of " + Words.quote(entry.getName()) + " does not match");
          }
        }
      }
    }
  }

  private void untar(Path archive, String kind) throws IOException {
    try (InputStream file = new BufferedInputStream(Files.newInputStream(archive));
        InputStream plain = decompress(file, kind);
        TarArchiveInputStream tar = new TarArchiveInputStream(plain, UTF_8.name())) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        if (++entries > Limits.PACKAGE_ENTRIES) {
          throw Limits.tooManyEntries();
        }
        if (entry.isSymbolicLink()) {
          links.put(entry.getName(), entry.getLinkName());
        } else if (entry.isLink()) {
          links.put(
              entry.getName(), root.resolve(EntryNames.normalise(entry.getLinkName())).toString());
        } else if (!entry.isDirectory()) {
          write(entry.getName(), entry.getRealSize(), entry.getMode(), tar);
        }
      }
      // The compressor's own checksum lies past the end of the tar, and is checked only when read.
      if (IOUtils.skip(plain, Limits.DOCUMENT_BYTES) == Limits.DOCUMENT_BYTES) {
        throw Limits.exceeded("The padding after the archive's last file", Limits.DOCUMENT_BYTES);
      }
    }
  }

  private static InputStream decompress(InputStream in, String kind) throws IOException {
    if (kind.endsWith("xz")) {
      return new XZInputStream(in, XZ_MEMORY_KIB);
    }
    return kind.endsWith("bz2")
        ? new BZip2CompressorInputStream(in, true)
        : GzipCompressorInputStream.builder()
            .setInputStream(in)
            .setDecompressConcatenated(true)
            .get();
  }

  private void write(String name, long size, int mode, InputStream in) throws IOException {
    if (size < 0 || size > Limits.ZIPPED_BYTES - bytes) {
      throw Limits.exceeded("The unpacked module", Limits.ZIPPED_BYTES);
    }
    bytes += size;
    Path file = root.resolve(EntryNames.normalise(name));
    Files.createDirectories(Disk.parent(file));
    long written =
        Files.copy(
            BoundedInputStream.builder()
                .setInputStream(in)
                .setMaxCount(size + 1)
                .setPropagateClose(false)
                .get(),
            file);
    if (written != size) {
      throw new Failure(
          "The entry "
              + Words.quote(name)
              + " is not the "
              + size
              + " bytes that the archive declares.");
    }
    Disk.setMode(file, (mode & 0111) != 0);
  }

  /** Links come last and never lie below one another, so nothing is written through one. */
  private void makeLinks() throws IOException {
    EntryNames.requireNoClash(
        links.keySet().stream().map(EntryNames::normalise).collect(Collectors.toSet()));
    for (String name : links.keySet()) {
      Files.createDirectories(Disk.parent(root.resolve(EntryNames.normalise(name))));
    }
    for (Map.Entry<String, String> link : links.entrySet()) {
      Files.createSymbolicLink(
          root.resolve(EntryNames.normalise(link.getKey())), Path.of(link.getValue()));
    }
  }
}
