package dev.tfbundle.net;

import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.BulkInputStream;
import java.io.IOException;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okhttp3.Response;
import okio.Buffer;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/** A download that reconnects with {@code Range} whenever it is cut. It throws only failures. */
final class ResumableDownload extends BulkInputStream {
  /** What to fetch, how to get a fresh link to it, and how large it may be. */
  record Target(HttpUrl url, Supplier<HttpUrl> renew, long limit) {}

  /** A file whose server offers ranges, and the {@code If-Range} value that ties them to it. */
  record Divisible(HttpUrl url, String validator, long size) {}

  private static final Set<Integer> MAYBE_EXPIRED = Set.of(400, 401, 403, 404, 410);
  private static final Pattern CONTENT_RANGE = Pattern.compile("bytes ([0-9]{1,18})-.*");

  private final HttpTransport transport;
  private final RequestCredentials access;
  private final RetryPolicy retries;
  private final Target target;
  private final Reporter.Transfer transfer;
  private HttpUrl url;
  private @Nullable Response response;
  private BufferedSource body = new Buffer();
  private long position;
  private long total = -1;
  private boolean mayRenew = true;
  private boolean mayUseRange = true;
  private boolean onlyLabelled;
  private boolean ended;
  private @Nullable Divisible divisible;

  ResumableDownload(
      HttpTransport transport,
      RequestCredentials access,
      RetryPolicy retries,
      Target target,
      long offset,
      Reporter.Transfer transfer) {
    this.transport = transport;
    this.access = access;
    this.retries = retries;
    this.target = target;
    this.transfer = transfer;
    this.url = target.url;
    this.position = offset;
  }

  @Override
  protected int readSome(byte[] into, int offset, int length) {
    while (!ended) {
      try {
        if (response == null) {
          connect();
          continue;
        }
        int count = body.read(into, offset, length);
        if (count > 0) {
          advance(count);
          return count;
        }
        ended = true;
      } catch (IOException e) {
        close();
        retries.pause(transport.describe(url), e);
      }
    }
    return -1;
  }

  private void advance(int count) {
    position += count;
    checkLimit(position);
    retries.reset();
    mayRenew = true;
    transfer.progress(position, total);
  }

  private void connect() throws IOException {
    Request.Builder request = new Request.Builder().url(url).header("Accept-Encoding", "identity");
    boolean ranged = position > 0 && mayUseRange;
    if (ranged) {
      request.header("Range", "bytes=" + position + "-");
    }
    Response opened = transport.open(request.build(), access, false);
    response = opened;
    int status = opened.code();
    long start = status == 206 ? rangeStart(opened) : 0;
    // A range of an encoded reply counts encoded bytes, and the position counts decoded ones.
    boolean encodedPart = status == 206 && !onlyLabelled && TransferGzipDetector.isClaimed(opened);
    if (ranged && (status == 416 || start > position || encodedPart)) {
      mayUseRange = false;
      close();
    } else if ((status == 200 || status == 206) && start <= position) {
      startAt(opened, start);
    } else {
      HttpResponse refused = ServerErrorText.startOf(opened);
      close();
      HttpUrl fresh = mayRenew && MAYBE_EXPIRED.contains(status) ? target.renew.get() : url;
      if (fresh.equals(url)) {
        throw transport.refusal(url, refused, access);
      }
      url = fresh;
      mayRenew = false;
    }
  }

  private static long rangeStart(Response partial) {
    Matcher range =
        CONTENT_RANGE.matcher(Objects.requireNonNullElse(partial.header("Content-Range"), ""));
    return range.matches() ? Long.parseLong(range.group(1)) : Long.MAX_VALUE;
  }

  private void startAt(Response opened, long start) throws IOException {
    boolean encoded = start == 0 && TransferGzipDetector.needsDecoding(target.url, opened);
    if (start == 0) {
      onlyLabelled = !encoded && TransferGzipDetector.isClaimed(opened);
    }
    long length = encoded ? -1 : opened.body().contentLength();
    total = length < 0 ? -1 : start + length;
    checkLimit(total);
    boolean offersRanges =
        opened.code() == 206 || "bytes".equalsIgnoreCase(opened.header("Accept-Ranges"));
    String validator = validator(opened);
    divisible =
        offersRanges
                && mayUseRange
                && total > 0
                && validator != null
                && !TransferGzipDetector.isClaimed(opened)
            ? new Divisible(url, validator, total)
            : null;
    if (start == 0) {
      HttpResponse.refuseWebPage(
          opened.request().url(),
          opened.peekBody(HttpResponse.SNIFFED_BYTES).byteString(),
          "the archive");
    }
    body = encoded ? TransferGzipDetector.decode(opened.body().source()) : opened.body().source();
    // With nothing left, the earlier part is whole or of another file; the caller's hash will tell.
    ended = (total >= 0 && total <= position) || !skipPast(position - start);
  }

  /** Skips what is already here, when a server starts over. False if the file ends first. */
  private boolean skipPast(long count) throws IOException {
    long left = count;
    while (left > 0 && !body.exhausted()) {
      long step = Math.min(left, body.getBuffer().size());
      body.skip(step);
      left -= step;
    }
    return left == 0;
  }

  private void checkLimit(long size) {
    if (size > target.limit) {
      throw Limits.exceeded(Urls.show(url), target.limit);
    }
  }

  @Override
  public void close() {
    if (response != null) {
      response.close();
    }
    response = null;
  }

  /** What the latest connection said; null where parts could not safely be fetched apart. */
  @Nullable Divisible divisible() {
    return divisible;
  }

  // If-Range takes only a strong tag, and OkHttp sends only ASCII.
  private static @Nullable String validator(Response response) {
    String tag = Objects.requireNonNullElse(response.header("ETag"), "");
    String date = Objects.requireNonNullElse(response.header("Last-Modified"), "");
    if (tag.matches("\"[!-~]*\"")) {
      return tag;
    }
    return date.matches("[ -~]+") ? date : null;
  }
}
