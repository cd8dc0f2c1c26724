package dev.tfbundle.pack.cache;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Lists and prunes a cache. A running build holds its own links to the zips that it uses and a lock
 * on each download, so nothing here can hurt it.
 */
public final class CacheMaintenance {
  /** A cached package or module. */
  public record Entry(Path file, String label, long size, Instant lastUsed) {
    public String sha256() {
      return Disk.name(file).replace(".zip", "");
    }
  }

  /** The packages that were removed, and all the space that was freed. */
  public record Pruned(List<Entry> removed, long bytes) {}

  private final Path root;

  public CacheMaintenance(Path directory) {
    root = directory.resolve(DownloadCache.LAYOUT);
  }

  /** The most recently used first. */
  public List<Entry> list() throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (Entry file : filesIn(DownloadCache.PACKAGES)) {
      if (Disk.name(file.file).endsWith(".zip")) {
        entries.add(
            new Entry(
                file.file,
                ChecksummedJsonFile.read(DownloadCache.notes(file.file))
                    .map(CachedZipMetadata::label)
                    .orElse("(unknown)"),
                file.size,
                file.lastUsed));
      }
    }
    entries.sort(Comparator.comparing(Entry::lastUsed).reversed());
    return entries;
  }

  /** Removes what was last used before {@code cutOff}, then the oldest until the rest fits. */
  public Pruned prune(Instant cutOff, long mostBytes) throws IOException {
    TemporaryDirectory.sweep(root.resolve(DownloadCache.TEMPORARY));
    List<Entry> removed = new ArrayList<>();
    long total = 0;
    long freed = 0;
    for (Entry entry : list()) {
      total += entry.size;
      if ((entry.lastUsed.isBefore(cutOff) || total > mostBytes)
          && Files.deleteIfExists(entry.file)) {
        Files.deleteIfExists(DownloadCache.notes(entry.file));
        removed.add(entry);
        freed += entry.size;
      }
    }
    for (Entry partial : filesIn(DownloadCache.PARTIAL)) {
      total += partial.size;
      if ((partial.lastUsed.isBefore(cutOff) || total > mostBytes)
          && removeUnlessLocked(partial.file)) {
        freed += partial.size;
      }
    }
    for (Entry record : filesIn(DownloadCache.RECORDS)) {
      if (record.lastUsed.isBefore(cutOff) && Files.deleteIfExists(record.file)) {
        freed += record.size;
      }
    }
    return new Pruned(removed, freed);
  }

  private boolean removeUnlessLocked(Path partial) throws IOException {
    try (ProcessLock lock =
        ProcessLock.tryAcquire(root.resolve(DownloadCache.LOCKS).resolve(Disk.name(partial)))
            .orElse(null)) {
      return lock != null && Files.deleteIfExists(partial);
    }
  }

  private List<Entry> filesIn(String part) throws IOException {
    List<Entry> files = new ArrayList<>();
    for (Path file : Disk.children(root.resolve(part))) {
      try {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        files.add(
            new Entry(file, "", attributes.size(), attributes.lastModifiedTime().toInstant()));
      } catch (NoSuchFileException gone) {
        // A build renamed it, or another prune removed it, since it was listed.
      }
    }
    return files;
  }
}
