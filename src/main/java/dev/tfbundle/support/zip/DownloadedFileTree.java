package dev.tfbundle.support.zip;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.apache.commons.io.input.BoundedInputStream;

/**
 * Downloaded files and links, gathered to be packed as a zip. Their names never touch the disk, so
 * the result is the same whatever this machine makes of links, modes or letter case.
 */
public final class DownloadedFileTree implements Closeable {
  private static final int MOST_LINKS_FOLLOWED = 40;

  private final Path spoolFile;
  private final OutputStream spool;
  private final NavigableMap<String, ZipEntryToWrite> files = new TreeMap<>();
  private final NavigableMap<String, String> links = new TreeMap<>();
  private final SortedSet<String> icons = new TreeSet<>();
  private long spooled;

  /** The files' content waits in {@code spoolFile}, which goes when this is closed. */
  public DownloadedFileTree(Path spoolFile) throws IOException {
    this.spoolFile = spoolFile;
    this.spool =
        new BufferedOutputStream(FileOutput.open(spoolFile), RandomAccessBytes.BUFFER_SIZE);
  }

  /** Of two entries with one name the later wins, as when they are extracted in turn. */
  public void addFile(String name, long size, boolean executable, InputStream in)
      throws IOException {
    boolean isIcon = ZipEntryNames.isFolderIcon(name);
    String path = isIcon ? name : claim(name);
    if (size < 0 || size > Limits.ZIPPED_BYTES - spooled) {
      throw Limits.exceeded("The unpacked module", Limits.ZIPPED_BYTES);
    }
    ContentDigest content =
        ContentDigest.copy(
            BoundedInputStream.builder().setInputStream(in).setMaxCount(size + 1).get(), spool);
    if (content.size() != size) {
      throw ZipEntryNames.refuse(name, "is not the " + size + " bytes that the archive declares");
    }
    long start = spooled;
    spooled += size;
    ZipEntryToWrite.Data data =
        () -> Channels.newInputStream(Files.newByteChannel(spoolFile).position(start));
    if (isIcon) {
      icons.add(path);
    } else {
      files.put(path, new ZipEntryToWrite(content, executable, false, size, data));
    }
  }

  /** The files that were left out as {@link ZipEntryNames#isFolderIcon}. */
  public SortedSet<String> icons() {
    return icons;
  }

  /**
   * Adds the files and links in a directory, but for those at its top that {@code leaveOut} names.
   */
  public void addDirectory(Path directory, Predicate<String> leaveOut) throws IOException {
    try (Stream<Path> paths = Files.walk(directory)) {
      for (Path file :
          paths
              .filter(path -> !leaveOut.test(directory.relativize(path).getName(0).toString()))
              .toList()) {
        String name = Disk.relative(directory, file);
        if (Files.isSymbolicLink(file)) {
          addLink(name, Files.readSymbolicLink(file).toString());
        } else if (Files.isRegularFile(file)) {
          try (InputStream in = Files.newInputStream(file)) {
            addFile(name, Files.size(file), Disk.isExecutable(file), in);
          }
        }
      }
    }
  }

  /** {@code target} is relative to the link's own directory. */
  public void addLink(String name, String target) {
    links.put(claim(name), target);
  }

  /** {@code target} is relative to the root. */
  public void addHardLink(String name, String target) {
    long depth = ZipEntryNames.normalise(name).chars().filter(c -> c == '/').count();
    addLink(name, "../".repeat((int) depth) + ZipEntryNames.normalise(target));
  }

  private String claim(String name) {
    String path = ZipEntryNames.requireNormal(ZipEntryNames.normalise(name));
    files.remove(path);
    links.remove(path);
    if (files.size() + links.size() >= Limits.PACKAGE_ENTRIES) {
      throw Limits.tooManyEntries();
    }
    return path;
  }

  /** A link becomes a copy of its target. One that leads outside is reported and left out. */
  public void pack(Path zip, Predicate<String> leaveOut, Consumer<String> onStrayLink)
      throws IOException {
    spool.flush();
    Set<String> names = new HashSet<>(files.keySet());
    names.addAll(links.keySet());
    ZipEntryNames.requireNoClash(names);
    files.keySet().removeIf(leaveOut);
    links.keySet().removeIf(leaveOut);
    Packing packing = new Packing(onStrayLink);
    packing.addDirectory("", "", List.of());
    packing.writer.writeDeflated(zip);
  }

  /** The link-free path that a link leads to; nothing if that is outside, or in a circle. */
  private Optional<String> follow(String link) {
    Deque<String> ahead = new ArrayDeque<>(List.of(link.split("/", -1)));
    Deque<String> reached = new ArrayDeque<>();
    int followed = 0;
    while (!ahead.isEmpty()) {
      String part = ahead.removeFirst();
      if (part.equals("..")) {
        if (reached.pollLast() == null) {
          return Optional.empty();
        }
      } else if (!part.isEmpty() && !part.equals(".")) {
        String target = links.get(ZipEntryNames.join(String.join("/", reached), part));
        if (target == null) {
          reached.addLast(part);
        } else if (target.startsWith("/") || ++followed > MOST_LINKS_FOLLOWED) {
          return Optional.empty();
        } else {
          new ArrayDeque<>(List.of(target.split("/", -1)))
              .descendingIterator()
              .forEachRemaining(ahead::addFirst);
        }
      }
    }
    return Optional.of(String.join("/", reached));
  }

  @Override
  public void close() throws IOException {
    spool.close();
    Files.deleteIfExists(spoolFile);
  }

  /** Links multiply what was added, so the limits are applied again. */
  private final class Packing {
    private final ZipWriter writer = new ZipWriter();
    private final Consumer<String> onStrayLink;
    private int entries;
    private long bytes;

    Packing(Consumer<String> onStrayLink) {
      this.onStrayLink = onStrayLink;
    }

    /** {@code trail} holds the links that led here. */
    void addDirectory(String directory, String as, List<String> trail) {
      int prefix = directory.isEmpty() ? 0 : directory.length() + 1;
      for (Map.Entry<String, ZipEntryToWrite> file :
          ZipEntryNames.below(files, directory).entrySet()) {
        addFile(ZipEntryNames.join(as, file.getKey().substring(prefix)), file.getValue());
      }
      for (String link : ZipEntryNames.below(links, directory).keySet()) {
        addTarget(
            link,
            ZipEntryNames.join(as, link.substring(prefix)),
            Stream.concat(trail.stream(), Stream.of(link)).toList());
      }
    }

    private void addTarget(String link, String as, List<String> trail) {
      count(0);
      String target = follow(link).orElse("");
      ZipEntryToWrite file = files.get(target);
      if (file != null) {
        addFile(as, file);
        return;
      }
      boolean exists =
          !ZipEntryNames.below(files, target).isEmpty()
              || !ZipEntryNames.below(links, target).isEmpty();
      boolean circular =
          target.isEmpty() || trail.stream().anyMatch(step -> step.startsWith(target + "/"));
      if (!exists || circular || trail.size() > MOST_LINKS_FOLLOWED) {
        onStrayLink.accept(as);
      } else {
        addDirectory(target, as, trail);
      }
    }

    private void addFile(String as, ZipEntryToWrite file) {
      count(file.dataSize());
      // As in DirectoryZipper, a provider's program is known by its name.
      boolean executable = file.executable() || as.startsWith("terraform-provider-");
      writer.add(
          as, new ZipEntryToWrite(file.content(), executable, false, file.dataSize(), file.data()));
    }

    private void count(long size) {
      bytes += size;
      if (++entries > Limits.PACKAGE_ENTRIES) {
        throw Limits.tooManyEntries();
      }
      if (bytes > Limits.ZIPPED_BYTES) {
        throw Limits.exceeded("The unpacked module", Limits.ZIPPED_BYTES);
      }
    }
  }
}
