package dev.tfbundle.format.git;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Reads an untrusted version 2 git pack that has no deltas, one object at a time. */
public final class GitPackReader {
  public static final int HEADER_SIZE = 12;
  private static final int SIGNATURE = 0x5041434b;
  private static final int MOST_OBJECTS = 2 * Limits.PACKAGE_ENTRIES;
  private static final int LONGEST_OBJECT_HEADER = 8;

  /** In the order of their numbers in a pack, which start at 1. */
  public enum Type {
    COMMIT,
    TREE,
    BLOB,
    TAG;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT);
    }
  }

  /**
   * An object. The {@code length} bytes at {@code offset} are its header and its compressed
   * content, and mean the same in any pack.
   */
  public record Entry(String id, Type type, long offset, long length, ContentDigest content) {}

  private final RandomAccessBytes pack;
  private final String commit;
  private final byte[] input = new byte[8 << 10];
  private final byte[] output = new byte[RandomAccessBytes.BUFFER_SIZE];
  private final Map<String, Entry> entries = new LinkedHashMap<>();
  private long room = Limits.UNPACKED_BYTES;

  private GitPackReader(RandomAccessBytes pack, String commit) {
    this.pack = pack;
    this.commit = commit;
  }

  /** Hashes every object. The length of {@code commit} tells SHA-1 from SHA-256. */
  public static GitPackReader read(RandomAccessBytes bytes, String commit) throws IOException {
    GitPackReader pack = new GitPackReader(bytes, commit);
    pack.scan();
    return pack;
  }

  /** The id of an object in the repository that {@code commit} is from. */
  public static String idOf(Type type, byte[] content, String commit) {
    return HexFormat.of().formatHex(startId(type, content.length, commit).digest(content));
  }

  /** In the pack's order. */
  public List<Entry> entries() {
    return List.copyOf(entries.values());
  }

  Entry require(String id, Type type) {
    Entry entry = entries.get(id);
    if (entry == null || entry.type != type) {
      throw new Failure("It lacks the git " + type + " " + id + ".");
    }
    return entry;
  }

  /** A commit's or a tree's content. The pack's bytes must still be open. */
  byte[] contentOf(Entry entry) throws IOException {
    if (entry.content.size() > Limits.DOCUMENT_BYTES) {
      throw Limits.exceeded("The git " + entry.type + " " + entry.id, Limits.DOCUMENT_BYTES);
    }
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    if (!readAt(entry.offset, entry.content.size(), content).equals(entry)) {
      throw damaged("it changed while it was read");
    }
    return content.toByteArray();
  }

  private void scan() throws IOException {
    if (objectsEnd() < HEADER_SIZE) {
      throw damaged("it ends early");
    }
    ByteBuffer header = ByteBuffer.wrap(pack.slice(0, HEADER_SIZE).toArray());
    if (header.getInt(0) != SIGNATURE || header.getInt(4) != 2) {
      throw damaged("it does not start as version 2 does");
    }
    long count = Integer.toUnsignedLong(header.getInt(8));
    if (count > MOST_OBJECTS) {
      throw Limits.tooManyEntries();
    }
    long position = HEADER_SIZE;
    for (long i = 0; i < count; i++) {
      Entry entry = readAt(position, room, OutputStream.nullOutputStream());
      if (entries.put(entry.id, entry) != null) {
        throw damaged("it repeats the object " + entry.id);
      }
      room -= entry.content.size();
      position += entry.length;
    }
    if (position != objectsEnd()) {
      throw damaged("bytes follow its last object");
    }
    MessageDigest whole = newDigest(commit);
    pack.slice(0, position).stream()
        .transferTo(new java.security.DigestOutputStream(OutputStream.nullOutputStream(), whole));
    if (!Arrays.equals(whole.digest(), pack.slice(position, pack.size() - position).toArray())) {
      throw damaged("its checksum does not match");
    }
  }

  private long objectsEnd() {
    return pack.size() - commit.length() / 2;
  }

  private Entry readAt(long offset, long largest, OutputStream out) throws IOException {
    // The checksum follows the last object, so there are always this many bytes.
    byte[] header = pack.slice(offset, LONGEST_OBJECT_HEADER).toArray();
    int number = (header[0] >> 4) & 7;
    if (number < 1 || number > Type.values().length) {
      throw damaged("it holds a delta or an unknown kind of object");
    }
    long size = header[0] & 15;
    int used = 1;
    while (header[used - 1] < 0 && used < header.length) {
      size |= (header[used] & 127L) << (7 * used - 3);
      used++;
    }
    if (size > largest || header[used - 1] < 0) {
      throw Limits.exceeded("The content of the git pack", Limits.UNPACKED_BYTES);
    }
    Type type = Type.values()[number - 1];
    MessageDigest id = startId(type, size, commit);
    ContentDigest.Builder content = new ContentDigest.Builder();
    long compressed =
        inflate(offset + used, size, content, new java.security.DigestOutputStream(out, id));
    return new Entry(
        HexFormat.of().formatHex(id.digest()), type, offset, used + compressed, content.build());
  }

  /** Returns how many bytes of the pack the content took. */
  private long inflate(long start, long size, ContentDigest.Builder content, OutputStream out)
      throws IOException {
    Inflater inflater = new Inflater();
    try {
      while (!inflater.finished() && content.size() <= size) {
        if (inflater.needsInput()) {
          long position = start + inflater.getBytesRead();
          if (position >= objectsEnd()) {
            throw damaged("it ends early");
          }
          inflater.setInput(
              input,
              0,
              pack.read(position, input, 0, (int) Math.min(input.length, objectsEnd() - position)));
        }
        int count = inflater.inflate(output);
        if (inflater.needsDictionary()) {
          throw damaged("an object does not inflate");
        }
        content.update(output, 0, count);
        out.write(output, 0, count);
      }
      if (content.size() != size) {
        throw damaged("an object is not the size that it declares");
      }
      return inflater.getBytesRead();
    } catch (DataFormatException e) {
      throw new Failure("It is not a sound git pack: an object does not inflate.", e);
    } finally {
      inflater.end();
    }
  }

  private static MessageDigest startId(Type type, long size, String commit) {
    MessageDigest id = newDigest(commit);
    id.update((type + " " + size + "\0").getBytes(UTF_8));
    return id;
  }

  private static MessageDigest newDigest(String commit) {
    try {
      return MessageDigest.getInstance(commit.length() == 40 ? "SHA-1" : "SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Failure damaged(String fault) {
    return new Failure("It is not a sound git pack: " + fault + ".");
  }
}
