package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.tfbundle.support.zip.Deflation;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.List;

/** Writes a git pack with no deltas, whose bytes depend only on its objects and their order. */
public final class GitPackWriter implements Closeable {
  private static final List<String> TYPES = List.of("", "commit", "tree", "blob", "tag");

  private final OutputStream file;
  private final DigestOutputStream out;

  public GitPackWriter(OutputStream file, int objects) throws IOException {
    this.file = file;
    try {
      out = new DigestOutputStream(file, MessageDigest.getInstance("SHA-1"));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
    out.write(
        ByteBuffer.allocate(12).put("PACK".getBytes(US_ASCII)).putInt(2).putInt(objects).array());
  }

  /** Takes just {@code size} bytes of {@code content}. */
  public void add(String type, long size, InputStream content) throws IOException {
    int next = TYPES.indexOf(type) << 4 | (int) (size & 0x0F);
    for (long rest = size >>> 4; rest > 0; rest >>>= 7) {
      out.write(next | 0x80);
      next = (int) (rest & 0x7F);
    }
    out.write(next);
    Deflation.zlib(content, size, out);
  }

  /** Adds an object as it lies in another such pack. */
  public void addRaw(InputStream entry) throws IOException {
    entry.transferTo(out);
  }

  /** Ends the pack, and leaves its stream open. */
  @Override
  public void close() throws IOException {
    file.write(out.getMessageDigest().digest());
  }
}
