package dev.tfbundle.format.storage;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.ZipEntryInfo;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The bytes of a bundle zip: one file, or the parts of a split one, read where they lie. */
final class SplitOrWholeZip implements Closeable {
  private final Path location;
  private final List<FileBytes> opened = new ArrayList<>();
  private final List<Path> files = new ArrayList<>();
  private List<RandomAccessBytes> parts = List.of();

  /** Set for a split zip whose parts no list vouches for. */
  private @Nullable SplitZipNames unlisted;

  /** Set for a split zip whose parts have not been compared with their list. */
  private @Nullable SplitZipNames unhashed;

  private @Nullable Failure damage;

  SplitOrWholeZip(Path location) {
    this.location = location;
  }

  RandomAccessBytes open() throws IOException {
    SplitZipNames names =
        SplitZipNames.around(location).filter(set -> set.part(1).equals(location)).orElse(null);
    List<Integer> numbers = names == null ? List.of() : names.present();
    if (names == null || numbers.isEmpty()) {
      return openFile(location);
    }
    SplitZipCheck check = openParts(names);
    if (Files.exists(names.list())) {
      parts = check.listed(SplitZipChecksums.read(names));
      unhashed = names;
    } else {
      parts = check.bySizes();
      unlisted = names;
    }
    return RandomAccessBytes.join(parts);
  }

  private SplitZipCheck openParts(SplitZipNames names) throws IOException {
    NavigableMap<Integer, RandomAccessBytes> present = new TreeMap<>();
    for (int number : names.present()) {
      present.put(number, openFile(names.part(number)));
    }
    return new SplitZipCheck(names, present);
  }

  /**
   * What the list of parts shows to be wrong. This reads every byte, once, so it waits for a
   * reason.
   */
  synchronized Optional<Failure> damage() {
    SplitZipNames names = unhashed;
    unhashed = null;
    if (names != null) {
      // This source may be closed by now.
      try (SplitOrWholeZip again = new SplitOrWholeZip(location)) {
        again.openParts(names).against(SplitZipChecksums.read(names));
      } catch (Failure failure) {
        damage = failure;
      } catch (IOException e) {
        damage = Failure.cannot("read the parts of " + location, e);
      }
    }
    return Optional.ofNullable(damage);
  }

  List<Path> files() {
    return files;
  }

  private RandomAccessBytes openFile(Path file) throws IOException {
    files.add(file);
    FileBytes bytes = new FileBytes(file);
    opened.add(bytes);
    return bytes;
  }

  /** Adds which parts hold a file that could not be read, if one of them may be at fault. */
  Failure explain(Failure failure, ZipEntryInfo member) {
    if (unlisted == null) {
      return damage().orElse(failure);
    }
    List<String> holders = new ArrayList<>();
    long start = 0;
    for (int i = 0; i < parts.size(); i++) {
      long end = start + parts.get(i).size();
      if (start < member.dataOffset() + member.dataSize() && member.headerOffset() < end) {
        holders.add(unlisted.nameOf(i + 1));
      }
      start = end;
    }
    String place =
        holders.size() > 2
            ? holders.get(0) + " to " + holders.get(holders.size() - 1)
            : String.join(" and ", holders);
    String advice = " It lies in " + place + ". " + SplitZipCheck.adviceWithNoList(unlisted);
    return failure.reworded(problem -> problem + advice);
  }

  /** Adds what a split zip may have to do with a zip that could not be opened. */
  Failure explain(Failure failure) {
    if (damage().isPresent()) {
      return damage().orElseThrow();
    }
    if (unlisted != null) {
      String advice = " A part may be damaged. " + SplitZipCheck.adviceWithNoList(unlisted);
      return failure.reworded(problem -> problem + advice);
    }
    SplitZipNames names = SplitZipNames.around(location).orElse(new SplitZipNames(location));
    if (names.part(1).equals(location) || !Files.exists(names.part(1))) {
      return failure;
    }
    return failure.reworded(
        problem -> problem + "\nFor the split zip, name its first part: " + names.nameOf(1));
  }

  @Override
  public void close() throws IOException {
    for (FileBytes file : opened) {
      file.close();
    }
  }
}
