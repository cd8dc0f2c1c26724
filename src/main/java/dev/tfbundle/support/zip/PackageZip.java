package dev.tfbundle.support.zip;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** A package's zip after every entry was checked against the limits and hashed. */
public record PackageZip(ContentDigest whole, List<Entry> entries) {
  /** An entry and the hash of its content. */
  public record Entry(ZipEntryInfo member, Sha256 sha256) {}

  public static PackageZip read(Path file, ZipScanResult scan) throws IOException {
    try (FileBytes zip = new FileBytes(file)) {
      return read(zip, scan);
    }
  }

  public static PackageZip read(RandomAccessBytes zip, ZipScanResult scan) throws IOException {
    if (zip.size() > Limits.ZIPPED_BYTES) {
      throw Limits.exceeded("The package", Limits.ZIPPED_BYTES);
    }
    List<ZipEntryInfo> members = ZipDirectoryReader.readPackage(zip);
    if (members.stream().mapToDouble(member -> (double) member.size()).sum()
        > (double) Limits.UNPACKED_BYTES) {
      throw Limits.exceeded("The unpacked package", Limits.UNPACKED_BYTES);
    }
    List<Entry> entries = new ArrayList<>();
    for (ZipEntryInfo member : members) {
      ZipScanResult.Content seen = scan.contents().get(member.dataOffset());
      boolean reusable =
          seen != null
              && seen.deflated() == member.deflated()
              && seen.dataSize() == member.dataSize();
      ContentDigest content =
          seen != null && reusable
              ? member.check(seen.digest())
              : member.copy(zip, OutputStream.nullOutputStream());
      entries.add(new Entry(member, content.sha256()));
    }
    return new PackageZip(scan.whole(), entries);
  }

  /** The files that unpacking leaves. */
  public List<Entry> files() {
    return unpacked().stream().filter(entry -> !entry.member.isDirectory()).toList();
  }

  /** Of entries with one name, the last overwrites the others. */
  private Collection<Entry> unpacked() {
    Map<String, Entry> last = new LinkedHashMap<>();
    entries.forEach(entry -> last.put(entry.member.name(), entry));
    return last.values();
  }

  public long unpackedSize() {
    return unpacked().stream().mapToLong(entry -> entry.member.size()).sum();
  }

  /** The hash of the unpacked directory, which lock files hold. */
  public String h1() {
    return DirHash.of(
        files().stream().collect(Collectors.toMap(file -> file.member.name(), Entry::sha256)));
  }

  /**
   * The hash that mirrors list. It covers directory entries too, and lists a repeated name each
   * time with its last content.
   */
  public String zipH1() {
    Map<String, Sha256> last = new HashMap<>();
    entries.forEach(entry -> last.put(entry.member.storedName(), entry.sha256));
    return DirHash.of(entries.stream().map(entry -> entry.member.storedName()).toList(), last);
  }

  /** Every hash by which Terraform may know this package. */
  public List<String> hashes() {
    return List.of(whole.sha256().zh(), h1(), zipH1());
  }

  /** The scan from which this can be read again with no inflating. */
  public ZipScanResult asScan() {
    Map<Long, ZipScanResult.Content> contents = new TreeMap<>();
    for (Entry entry : entries) {
      ZipEntryInfo member = entry.member;
      contents.put(
          member.dataOffset(),
          new ZipScanResult.Content(
              member.deflated(),
              member.dataSize(),
              new ContentDigest(member.size(), member.crc(), entry.sha256)));
    }
    return new ZipScanResult(whole, contents);
  }
}
