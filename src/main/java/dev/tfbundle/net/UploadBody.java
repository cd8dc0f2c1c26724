package dev.tfbundle.net;

import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import okhttp3.MediaType;
import okhttp3.RequestBody;
import okio.BufferedSink;

/** The body of a write that may safely be sent again. It is streamed, with progress. */
public final class UploadBody extends RequestBody {
  private final RandomAccessBytes content;
  private final String type;
  private final Reporter.Transfer transfer;

  public UploadBody(RandomAccessBytes content, String type, Reporter.Transfer transfer) {
    this.content = content;
    this.type = type;
    this.transfer = transfer;
  }

  @Override
  public MediaType contentType() {
    return MediaType.get(type);
  }

  @Override
  public long contentLength() {
    return content.size();
  }

  @Override
  public void writeTo(BufferedSink sink) throws IOException {
    byte[] buffer = new byte[RandomAccessBytes.BUFFER_SIZE];
    for (long sent = 0; sent < content.size(); ) {
      int count =
          content.read(sent, buffer, 0, (int) Math.min(buffer.length, content.size() - sent));
      sink.write(buffer, 0, count);
      sent += count;
      transfer.progress(sent, content.size());
    }
  }
}
