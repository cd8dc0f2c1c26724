package dev.tfbundle.support.zip;

import dev.tfbundle.support.io.BulkInputStream;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import java.io.InputStream;
import java.util.zip.DataFormatException;
import java.util.zip.Inflater;

/** Inflates one entry, and never yields more than its declared size. */
final class BoundedInflaterStream extends BulkInputStream {
  private final InputStream data;
  private final ZipEntryInfo member;
  private final Inflater inflater = new Inflater(true);
  private final byte[] buffer;

  BoundedInflaterStream(InputStream data, ZipEntryInfo member) {
    this.data = data;
    this.member = member;
    this.buffer = new byte[(int) Math.min(RandomAccessBytes.BUFFER_SIZE, member.dataSize() + 1)];
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) throws IOException {
    try {
      while (!inflater.finished()) {
        int count = inflater.inflate(into, offset, length);
        if (inflater.getBytesWritten() > member.size()) {
          throw member.wrongSize();
        }
        if (count > 0) {
          return count;
        }
        if (!inflater.finished()) {
          refill();
        }
      }
      return -1;
    } catch (DataFormatException e) {
      throw ZipEntryNames.refuse(member.storedName(), "is damaged: it does not inflate");
    }
  }

  private void refill() throws IOException, DataFormatException {
    int count = inflater.needsInput() ? data.read(buffer) : -1;
    if (count < 0) {
      throw new DataFormatException("the stream ends early");
    }
    inflater.setInput(buffer, 0, count);
  }

  @Override
  public void close() {
    inflater.end();
  }
}
