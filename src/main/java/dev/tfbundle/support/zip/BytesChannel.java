package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.util.zip.ZipException;

/**
 * Presents {@link RandomAccessBytes} to Commons Compress, buffered because it reads a few bytes at
 * a time.
 */
final class BytesChannel implements SeekableByteChannel {
  private static final int WINDOW = 16 << 10;

  private final RandomAccessBytes bytes;
  private ByteBuffer window = ByteBuffer.allocate(0);
  private long windowStart;
  private long position;

  BytesChannel(RandomAccessBytes bytes) {
    this.bytes = bytes;
  }

  @Override
  public int read(ByteBuffer into) throws IOException {
    if (position >= bytes.size()) {
      return -1;
    }
    if (position < windowStart || position >= windowStart + window.capacity()) {
      windowStart = position - position % WINDOW;
      window =
          ByteBuffer.wrap(
              bytes.slice(windowStart, Math.min(WINDOW, bytes.size() - windowStart)).toArray());
    }
    int inside = (int) (position - windowStart);
    int count = Math.min(into.remaining(), window.capacity() - inside);
    into.put(window.slice(inside, count));
    position += count;
    return count;
  }

  /** Little-endian bytes at a position. */
  ByteBuffer at(long start, int length) throws IOException {
    ByteBuffer buffer = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
    position(start);
    while (buffer.hasRemaining()) {
      if (read(buffer) < 0) {
        throw new EOFException();
      }
    }
    return buffer.flip();
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public SeekableByteChannel position(long target) throws IOException {
    if (target < 0) {
      throw new ZipException("it points before its own start");
    }
    position = target;
    return this;
  }

  @Override
  public long size() {
    return bytes.size();
  }

  @Override
  public int write(ByteBuffer from) {
    throw new NonWritableChannelException();
  }

  @Override
  public SeekableByteChannel truncate(long size) {
    throw new NonWritableChannelException();
  }

  @Override
  public boolean isOpen() {
    return true;
  }

  @Override
  public void close() {
    // The bytes belong to the caller.
  }
}
