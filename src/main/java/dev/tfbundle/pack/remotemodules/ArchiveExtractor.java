package dev.tfbundle.pack.remotemodules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.tukaani.xz.XZInputStream;

/** Reads the files and links of a module's zip or tar archive. */
final class ArchiveExtractor {
  /** Longest first, as a file's ending is matched. */
  static final List<String> KINDS =
      List.of("tar.tbz2", "tar.bz2", "tar.gz", "tar.xz", "tbz2", "tgz", "txz", "zip");

  private static final int XZ_MEMORY_KIB = 128 << 10;
  static final int LONGEST_LINK = 4096;

  private final DownloadedFileTree tree;
  private int entries;

  private ArchiveExtractor(DownloadedFileTree tree) {
    this.tree = tree;
  }

  static void extract(Path archive, String kind, DownloadedFileTree tree) {
    ArchiveExtractor extractor = new ArchiveExtractor(tree);
    try {
      if (kind.equals("zip")) {
        extractor.unzip(archive);
      } else {
        extractor.untar(archive, kind);
      }
    } catch (IOException | IllegalArgumentException e) {
      String reason = e instanceof IOException io ? Failure.reason(io) : "it is damaged";
      throw new Failure("The " + kind + " archive cannot be unpacked: " + reason + ".", e);
    }
  }

  /** The kind of an archive that has no name to go by. */
  static String sniff(Path archive) throws IOException {
    String start;
    try (InputStream in = Files.newInputStream(archive)) {
      start = HexFormat.of().formatHex(in.readNBytes(6));
    }
    Map<String, String> kinds =
        Map.of("504b", "zip", "1f8b", "tar.gz", "425a68", "tar.bz2", "fd377a585a00", "tar.xz");
    for (Map.Entry<String, String> kind : kinds.entrySet()) {
      if (start.startsWith(kind.getKey())) {
        return kind.getValue();
      }
    }
    throw new Failure("The package is neither a zip nor a tar with gzip, bzip2 or xz.");
  }

  private void unzip(Path archive) throws IOException {
    try (FileBytes bytesOfZip = new FileBytes(archive);
        ZipFile zip = ZipDirectoryReader.open(bytesOfZip, Limits.PACKAGE_ENTRIES)) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        // Commons Compress turns some backslashes into slashes; Terraform takes the name as it is.
        String name = relative(new String(entry.getRawName(), UTF_8));
        try (CheckedInputStream in =
            new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
          if (entry.isUnixSymlink()) {
            tree.addLink(name, new String(in.readNBytes(LONGEST_LINK), UTF_8));
          } else if (!entry.isDirectory()) {
            tree.addFile(name, entry.getSize(), (entry.getUnixMode() & 0111) != 0, in);
          }
          if (!entry.isDirectory() && in.getChecksum().getValue() != entry.getCrc()) {
            throw new IOException(
                "the CRC of " + MessageText.quote(entry.getName()) + " does not match");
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
          tree.addLink(relative(entry.getName()), entry.getLinkName());
        } else if (entry.isLink()) {
          tree.addHardLink(relative(entry.getName()), entry.getLinkName());
        } else if (!entry.isDirectory()) {
          tree.addFile(
              relative(entry.getName()), entry.getRealSize(), (entry.getMode() & 0111) != 0, tar);
        }
      }
      // The compressor's own checksum lies past the end of the tar, and is checked only when read.
      if (IOUtils.skip(plain, Limits.DOCUMENT_BYTES) == Limits.DOCUMENT_BYTES) {
        throw Limits.exceeded("The padding after the archive's last file", Limits.DOCUMENT_BYTES);
      }
    }
  }

  /** Terraform puts an entry with a leading slash inside the module's folder. */
  private static String relative(String name) {
    return name.replaceFirst("^/+", "");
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
}
