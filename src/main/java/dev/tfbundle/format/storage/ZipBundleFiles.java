package dev.tfbundle.format.storage;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.support.zip.ZipStructureCheck;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeMap;

/** A bundle that is still a zip, and so still has the publishers' compressed bytes. */
public final class ZipBundleFiles implements BundleFiles {
  private final Path location;
  private final SplitOrWholeZip source;
  private final RandomAccessBytes zip;
  private final List<ZipEntryInfo> entries;
  private final TreeMap<String, ZipEntryInfo> members = new TreeMap<>();

  private ZipBundleFiles(Path location, SplitOrWholeZip source) throws IOException {
    this.location = location;
    this.source = source;
    zip = source.open();
    entries = ZipDirectoryReader.read(zip, Integer.MAX_VALUE);
    entries.stream()
        .filter(member -> !member.isDirectory())
        .forEach(member -> members.put(member.name(), member));
  }

  static ZipBundleFiles open(Path location) throws IOException {
    SplitOrWholeZip source = new SplitOrWholeZip(location);
    try {
      return new ZipBundleFiles(location, source);
    } catch (IOException e) {
      source.close();
      throw source.explain(Failure.cannot("read " + location, e));
    } catch (Failure failure) {
      source.close();
      throw source.explain(failure).about(location);
    }
  }

  /** The zip's file, or its parts. */
  public List<Path> holders() {
    return source.files();
  }

  /** The whole zip, with its parts joined if it is split. */
  public RandomAccessBytes whole() {
    return zip;
  }

  /** Fails unless every extractor must find in the zip just what is read here. */
  public void requirePlain() throws IOException {
    ZipStructureCheck.require(zip, entries);
  }

  public ZipEntryInfo member(String path) {
    ZipEntryInfo member = members.get(path);
    if (member == null) {
      throw new Failure(path + " is missing.");
    }
    return member;
  }

  public InputStream open(String path) throws IOException {
    return member(path).open(zip);
  }

  /** A file's bytes as they lie in the zip, still compressed. */
  public RandomAccessBytes rawData(String path) throws IOException {
    return member(path).data(zip);
  }

  @Override
  public Path location() {
    return location;
  }

  @Override
  public SortedSet<String> paths() {
    return Collections.unmodifiableSortedSet(members.navigableKeySet());
  }

  @Override
  public long size(String path) {
    return member(path).size();
  }

  @Override
  public ContentDigest copy(String path, OutputStream out) throws IOException {
    ZipEntryInfo member = member(path);
    try {
      return member.copy(zip, out);
    } catch (Failure failure) {
      throw source.explain(failure, member);
    }
  }

  @Override
  public <T> T withRandomAccess(String path, Reading<T> reading) throws IOException {
    if (member(path).deflated()) {
      throw new Failure(
          "The bundle was unzipped and zipped again, which loses the proof. Use the original zip,"
              + " or the extracted folder.");
    }
    return reading.from(rawData(path));
  }

  @Override
  public Optional<Boolean> isExecutable(String path) {
    return Optional.of(member(path).executable());
  }

  @Override
  public void close() throws IOException {
    source.close();
  }
}
