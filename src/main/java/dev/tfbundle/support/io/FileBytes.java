package dev.tfbundle.support.io;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;

/** An open file as {@link RandomAccessBytes}. */
public final class FileBytes implements RandomAccessBytes, Closeable {
  private final FileChannel channel;
  private final long size;
  private final Path file;

  public FileBytes(Path file) throws IOException {
    this.file = file;
    channel = FileChannel.open(file);
    size = channel.size();
  }

  @Override
  public long size() {
    return size;
  }

  @Override
  public int read(long position, byte[] into, int offset, int length) throws IOException {
    int count = channel.read(ByteBuffer.wrap(into, offset, length), position);
    if (count < 0) {
      throw new EOFException("the file shrank while it was read");
    }
    return count;
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }

  public Path file() {
    return file;
  }
}
