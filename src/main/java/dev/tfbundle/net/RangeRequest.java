package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.RandomAccessBytes;
import java.io.IOException;
import okhttp3.Request;
import okhttp3.Response;
import okio.BufferedSource;

/**
 * One attempt at one range of a file. Retries and renewed links are {@link ResumableDownload}'s
 * job.
 */
final class RangeRequest {
  /** How an attempt ended. */
  enum Ending {
    WHOLE,
    CUT,
    BUSY,
    REFUSED
  }

  /** Takes the bytes in order. */
  interface Sink {
    /** False when no more are wanted. */
    boolean accept(byte[] bytes, int length) throws IOException;
  }

  private final HttpTransport transport;
  private final RequestCredentials access;

  RangeRequest(HttpTransport transport, RequestCredentials access) {
    this.transport = transport;
    this.access = access;
  }

  /** {@code end} is the first byte that is not wanted. */
  Ending fetch(ResumableDownload.Divisible file, long start, long end, Sink sink) {
    String range = start + "-" + (end - 1);
    Request request =
        new Request.Builder()
            .url(file.url())
            .header("Accept-Encoding", "identity")
            .header("Range", "bytes=" + range)
            .header("If-Range", file.validator())
            .build();
    try (Response response = transport.open(request, access, false)) {
      if (response.code() != 206
          || TransferGzipDetector.isClaimed(response)
          || !("bytes " + range + "/" + file.size()).equals(response.header("Content-Range"))) {
        return Ending.REFUSED;
      }
      return copy(response.body().source(), end - start, sink);
    } catch (RetryPolicy.Busy busy) {
      return Ending.BUSY;
    } catch (IOException cut) {
      return Ending.CUT;
    } catch (Failure refused) {
      return Ending.REFUSED;
    }
  }

  private static Ending copy(BufferedSource body, long count, Sink sink) throws IOException {
    byte[] buffer = new byte[RandomAccessBytes.BUFFER_SIZE];
    for (long left = count; left > 0; ) {
      int length = body.inputStream().readNBytes(buffer, 0, (int) Math.min(left, buffer.length));
      if (length == 0) {
        return Ending.CUT;
      }
      if (!sink.accept(buffer, length)) {
        break;
      }
      left -= length;
    }
    return Ending.WHOLE;
  }
}
