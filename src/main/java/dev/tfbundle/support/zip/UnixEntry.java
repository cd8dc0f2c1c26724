package dev.tfbundle.support.zip;

import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;

/** An entry with a Unix mode. Commons Compress turns a backslash into a slash in any other. */
public final class UnixEntry extends ZipArchiveEntry {
  public UnixEntry(String name, int mode) {
    super(name);
    setUnixMode(mode);
    setName(name);
  }
}
