package dev.tfbundle.support.zip;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileOutput;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Packs loose files as a zip. It packs copies, so that what was hashed cannot change before it is
 * written.
 */
public final class LooseFilePacker implements Closeable {
  /** Writes a file's content, and says what it wrote. */
  public interface Content {
    ContentDigest writeTo(OutputStream out) throws IOException;
  }

  private final Path copies;
  private final ZipWriter writer = new ZipWriter();
  private int count;

  /** {@code copies} is a free name for a directory, which goes when this is closed. */
  public LooseFilePacker(Path copies) throws IOException {
    this.copies = Files.createDirectory(copies);
  }

  public void add(String name, boolean executable, Content content) throws IOException {
    Path copy = copies.resolve(Integer.toString(count++));
    try (OutputStream out = FileOutput.open(copy)) {
      writer.add(name, ZipEntryToWrite.of(copy, content.writeTo(out), executable));
    }
  }

  /** Fails unless the files have this h1 hash. {@code source} is where they came from. */
  public ZipWriter checked(String h1, Object source) {
    if (!DirHash.of(writer.hashes()).equals(h1)) {
      throw new Failure(
          "The files in " + source + " were changed, so they are not used. Run \"bundle verify\".");
    }
    return writer;
  }

  @Override
  public void close() throws IOException {
    Disk.delete(copies);
  }
}
