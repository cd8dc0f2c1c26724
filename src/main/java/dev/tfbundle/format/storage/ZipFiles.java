package dev.tfbundle.format.storage;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.zip.PlainZip;
import dev.tfbundle.support.zip.ZipDirectory;
import dev.tfbundle.support.zip.ZipMember;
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
public final class ZipFiles implements BundleFiles {
  private final Path location;
  private final FileBytes zip;
  private final List<ZipMember> entries;
  private final TreeMap<String, ZipMember> members = new TreeMap<>();

  private ZipFiles(Path location, FileBytes zip) {
    this.location = location;
    this.zip = zip;
    entries = ZipDirectory.read(zip, Integer.MAX_VALUE);
    entries.stream()
        .filter(member -> !member.isDirectory())
        .forEach(member -> members.put(member.name(), member));
  }

  static ZipFiles open(Path location) throws IOException {
    FileBytes zip = new FileBytes(location);
    try {
      return new ZipFiles(location, zip);
    } catch (Failure failure) {
      zip.close();
      throw failure;
    }
  }

  /** Fails unless every extractor must find in the zip just what is read here. */
  public void requirePlain() throws IOException {
    PlainZip.require(zip, entries);
  }

  public ZipMember member(String path) {
    ZipMember member = members.get(path);
    if (member == null) {
      throw new Failure(path + " is missing.");
    }
    return member;
  }

  public InputStream open(String path) throws IOException {
    return member(path).open(zip);
  }

  /** A file's bytes as they lie in the zip, still compressed. */
  public Bytes rawData(String path) throws IOException {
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
  public Digest copy(String path, OutputStream out) throws IOException {
    return member(path).copy(zip, out);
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
    zip.close();
  }
}
