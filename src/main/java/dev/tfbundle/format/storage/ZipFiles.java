package dev.tfbundle.format.storage;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.zip.ZipDirectory;
import dev.tfbundle.support.zip.ZipMember;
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
public final class ZipFiles implements BundleFiles {
  private final Path location;
  private final ZipSource source;
  private final Bytes zip;
  private final List<ZipMember> entries;
  private final TreeMap<String, ZipMember> members = new TreeMap<>();

  private ZipFiles(Path location, ZipSource source) throws IOException {
    this.location = location;
    this.source = source;
    zip = source.open();
    entries = ZipDirectory.read(zip, Integer.MAX_VALUE);
    entries.stream()
        .filter(member -> !member.isDirectory())
        .forEach(member -> members.put(member.name(), member));
  }

  static ZipFiles open(Path location) throws IOException {
    ZipSource source = new ZipSource(location);
    try {
      return new ZipFiles(location, source);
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
  public Bytes whole() {
    return zip;
  }

  /** Fails unless every extractor must find in the zip just what is read here. */
  public void requirePlain() throws IOException {
    ZipStructureCheck.require(zip, entries);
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
    ZipMember member = member(path);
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
