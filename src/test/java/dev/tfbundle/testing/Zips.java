package dev.tfbundle.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.zip.UnixEntry;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Makes and reads zips for tests, including ones that no honest tool would write. */
public final class Zips {
  /** An entry and its Unix mode. */
  public record Part(String name, byte[] content, int mode) {}

  private Zips() {}

  public static Part file(String name, String text) {
    return new Part(name, text.getBytes(UTF_8), name.endsWith("/") ? 040755 : 0100644);
  }

  public static Part program(String name, byte[] content) {
    return new Part(name, content, 0100755);
  }

  public static byte[] of(Part... parts) {
    return of(List.of(parts));
  }

  /** Streamed, with data descriptors, as Go's zip writer does it. */
  public static byte[] of(List<Part> parts) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(bytes)) {
      zip.setLevel(Deflater.BEST_SPEED);
      Map<String, Integer> seen = new HashMap<>();
      for (Part part : parts) {
        ZipArchiveEntry entry =
            part.mode == 0 ? new ZipArchiveEntry(part.name) : new UnixEntry(part.name, part.mode);
        // Commons Compress gives equal entries one offset, so a repeat gets another time.
        entry.setTime(1_600_000_000_000L + 2000L * (seen.merge(part.name, 1, Integer::sum) - 1));
        zip.putArchiveEntry(entry);
        zip.write(part.content);
        zip.closeArchiveEntry();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  /** The same zip, with its last entry declaring another unpacked size. */
  public static byte[] declaring(byte[] zip, long size) {
    byte[] lie = zip.clone();
    ByteBuffer.wrap(lie)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(new String(zip, ISO_8859_1).lastIndexOf("PK\1\2") + 24, (int) size);
    return lie;
  }

  public static byte[] noise(int size, long seed) {
    byte[] bytes = new byte[size];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  public static SortedMap<String, Part> read(Path file) throws IOException {
    SortedMap<String, Part> parts = new TreeMap<>();
    try (ZipFile zip = ZipFile.builder().setPath(file).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        try (InputStream in = zip.getInputStream(entry)) {
          parts.put(
              entry.getName(), new Part(entry.getName(), in.readAllBytes(), entry.getUnixMode()));
        }
      }
    }
    return parts;
  }

  public static String text(Path zip, String name) throws IOException {
    return new String(read(zip).get(name).content, UTF_8);
  }

  public static Path extract(Path zip, Path directory) throws IOException {
    for (Part part : read(zip).values()) {
      Path file = directory.resolve(part.name);
      Files.createDirectories(file.getParent());
      Files.write(file, part.content);
      Disk.setMode(file, (part.mode & 0100) != 0);
    }
    return directory;
  }

  /**
   * Copies a zip with some files replaced, added or (for null) removed; the rest is not
   * recompressed.
   */
  public static Path edit(Path from, Path to, Map<String, byte[]> changes) throws IOException {
    try (ZipFile source = ZipFile.builder().setPath(from).get();
        ZipArchiveOutputStream out = new ZipArchiveOutputStream(to)) {
      out.setUseZip64(Zip64Mode.Never);
      source.copyRawEntries(out, entry -> !changes.containsKey(entry.getName()));
      for (Map.Entry<String, byte[]> change : changes.entrySet()) {
        if (change.getValue() != null) {
          ZipArchiveEntry earlier = source.getEntry(change.getKey());
          ZipArchiveEntry entry = new ZipArchiveEntry(change.getKey());
          entry.setUnixMode(earlier == null ? 0100644 : earlier.getUnixMode());
          entry.setMethod(earlier == null ? ZipEntry.STORED : earlier.getMethod());
          out.putArchiveEntry(entry);
          out.write(change.getValue());
          out.closeArchiveEntry();
        }
      }
    }
    return to;
  }
}
