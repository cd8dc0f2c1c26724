package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.io.BackgroundSyncOutput;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.HashingOutput;
import dev.tfbundle.support.io.Sha256;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.io.function.IOFunction;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.output.CountingOutputStream;

/** Writes a zip whose bytes depend only on its files: sorted, with fixed times and modes. */
public final class ZipWriter {
  // Zip times have no zone, so this local time is the same everywhere.
  private static final LocalDateTime TIME = LocalDateTime.of(2000, 1, 1, 12, 0);

  private final SortedMap<String, ZipEntryToWrite> items = new TreeMap<>(ZipEntryNames.BYTE_ORDER);

  /** Adds a file. The same content may be added twice at one path. */
  public void add(String path, ZipEntryToWrite item) {
    ZipEntryToWrite earlier = items.putIfAbsent(ZipEntryNames.requireNormal(path), item);
    if (earlier != null && !earlier.content().equals(item.content())) {
      throw new Failure("Two different files would both be " + MessageText.quote(path) + ".");
    }
  }

  public SortedMap<String, Sha256> hashes() {
    SortedMap<String, Sha256> hashes = new TreeMap<>(ZipEntryNames.BYTE_ORDER);
    items.forEach((path, item) -> hashes.put(path, item.content().sha256()));
    return hashes;
  }

  /** The same with each stored file deflated, where that saves something. */
  public Sha256 writeDeflated(Path file) throws IOException {
    Path spoolFile = file.resolveSibling(Disk.name(file) + ".deflated");
    ZipWriter smaller = new ZipWriter();
    try {
      try (CountingOutputStream spool =
          new CountingOutputStream(new BufferedOutputStream(FileOutput.open(spoolFile)))) {
        for (Map.Entry<String, ZipEntryToWrite> named : items.entrySet()) {
          boolean asItIs = named.getValue().deflated() || !canBeCopiedRaw(named.getKey());
          smaller.items.put(
              named.getKey(),
              asItIs ? named.getValue() : deflate(named.getValue(), spool, spoolFile));
        }
      }
      return smaller.write(file);
    } finally {
      Files.deleteIfExists(spoolFile);
    }
  }

  private static ZipEntryToWrite deflate(
      ZipEntryToWrite item, CountingOutputStream spool, Path spoolFile) throws IOException {
    long start = spool.getByteCount();
    try (InputStream in = item.data().open()) {
      Deflation.raw(in, item.dataSize(), spool);
    }
    long size = spool.getByteCount() - start;
    ZipEntryToWrite.Data data =
        () -> Channels.newInputStream(Files.newByteChannel(spoolFile).position(start));
    return size < item.dataSize()
        ? new ZipEntryToWrite(item.content(), item.executable(), true, size, data)
        : item;
  }

  // A raw copy turns the backslashes of a top-level name into slashes.
  private static boolean canBeCopiedRaw(String name) {
    return name.contains("/") || !name.contains("\\");
  }

  /** Returns the hash of the zip, taken as it is written. */
  public Sha256 write(Path file) throws IOException {
    return write(file, FileOutput::open);
  }

  /** As {@link #write(Path)}, for a zip that the caller will sync to disk afterwards. */
  public Sha256 writeSyncing(Path file) throws IOException {
    return write(file, BackgroundSyncOutput::new);
  }

  private Sha256 write(Path file, IOFunction<Path, OutputStream> open) throws IOException {
    ZipEntryNames.requireNoClash(new LinkedHashSet<>(items.keySet()));
    HashingOutput out = new HashingOutput(open.apply(file));
    long time = TIME.atZone(ZoneId.systemDefault()).toInstant().toEpochMilli();
    try (out;
        ZipArchiveOutputStream zip = new ZipArchiveOutputStream(out)) {
      for (Map.Entry<String, ZipEntryToWrite> named : items.entrySet()) {
        ZipEntryToWrite item = named.getValue();
        ZipArchiveEntry entry =
            new UnixEntry(named.getKey(), item.executable() ? 0100755 : 0100644);
        entry.setTime(time);

        entry.setMethod(item.deflated() ? ZipEntry.DEFLATED : ZipEntry.STORED);
        entry.setCrc(item.content().crc());
        entry.setSize(item.content().size());
        entry.setCompressedSize(item.dataSize());
        try (InputStream data = item.data().open()) {
          copy(
              entry,
              BoundedInputStream.builder().setInputStream(data).setMaxCount(item.dataSize()).get(),
              zip);
        }
      }
    }
    return out.sha256();
  }

  private static void copy(ZipArchiveEntry entry, InputStream data, ZipArchiveOutputStream zip)
      throws IOException {
    String name = entry.getName();
    if (canBeCopiedRaw(name)) {
      zip.addRawArchiveEntry(entry, data);
      return;
    }
    if (entry.getMethod() != ZipEntry.STORED) {
      throw ZipEntryNames.refuse(name, "has a backslash, and cannot lie at the top of a bundle");
    }
    zip.putArchiveEntry(entry);
    data.transferTo(zip);
    zip.closeArchiveEntry();
  }
}
