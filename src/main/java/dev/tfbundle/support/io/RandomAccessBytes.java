package dev.tfbundle.support.io;

import static java.util.Objects.requireNonNull;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** Read-only bytes with random access: a file, a part of one, or several joined. Thread-safe. */
public interface RandomAccessBytes {
  int BUFFER_SIZE = 64 << 10;

  long size();

  /** Reads at least one byte. The range must lie inside these bytes and not be empty. */
  int read(long position, byte[] into, int offset, int length) throws IOException;

  static RandomAccessBytes of(byte[] array) {
    return new RandomAccessBytes() {
      @Override
      public long size() {
        return array.length;
      }

      @Override
      public int read(long position, byte[] into, int offset, int length) {
        System.arraycopy(array, (int) position, into, offset, length);
        return length;
      }
    };
  }

  static RandomAccessBytes join(List<RandomAccessBytes> parts) {
    NavigableMap<Long, RandomAccessBytes> byStart = new TreeMap<>();
    long end = 0;
    for (RandomAccessBytes part : parts) {
      byStart.put(end, part);
      end += part.size();
    }
    long size = end;
    return new RandomAccessBytes() {
      @Override
      public long size() {
        return size;
      }

      @Override
      public int read(long position, byte[] into, int offset, int length) throws IOException {
        Map.Entry<Long, RandomAccessBytes> part = requireNonNull(byStart.floorEntry(position));
        long inside = position - part.getKey();
        return part.getValue()
            .read(inside, into, offset, (int) Math.min(length, part.getValue().size() - inside));
      }
    };
  }

  default RandomAccessBytes slice(long start, long size) throws EOFException {
    if (start < 0 || size < 0 || size > size() - start) {
      throw new EOFException("the data ends early");
    }
    RandomAccessBytes whole = this;
    return new RandomAccessBytes() {
      @Override
      public long size() {
        return size;
      }

      @Override
      public int read(long position, byte[] into, int offset, int length) throws IOException {
        return whole.read(start + position, into, offset, length);
      }
    };
  }

  default byte[] toArray() throws IOException {
    byte[] all = new byte[Math.toIntExact(size())];
    stream().readNBytes(all, 0, all.length);
    return all;
  }

  default InputStream stream() {
    return new BulkInputStream() {
      private long position;

      @Override
      protected int readSome(byte[] into, int offset, int length) throws IOException {
        if (position >= size()) {
          return -1;
        }
        int count =
            RandomAccessBytes.this.read(
                position, into, offset, (int) Math.min(length, size() - position));
        position += count;
        return count;
      }
    };
  }
}
