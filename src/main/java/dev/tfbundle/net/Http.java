package dev.tfbundle.net;

import dev.tfbundle.support.ClasspathResources;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.function.Supplier;
import okhttp3.HttpUrl;
import okhttp3.Request;
import okhttp3.Response;
import okio.BufferedSource;
import okio.ByteString;

/** The one way to the network: bounded replies and resumable downloads. Thread-safe. */
public final class Http implements AutoCloseable {
  static final String USER_AGENT = "terraform-bundle/" + ClasspathResources.programVersion();

  private static final int SMALL_REPLY = 256 << 10;

  private final HttpTransport transport;
  private final NetworkSettings settings;
  private final Reporter reporter;
  private final Netrc netrc;
  private final MaskedMirrorNames maskedNames = new MaskedMirrorNames();
  private final Object largeReplyTurn = new Object();

  public Http(Environment environment, NetworkSettings settings, Reporter reporter) {
    this.transport = new HttpTransport(environment, settings, reporter);
    this.settings = settings;
    this.reporter = reporter;
    this.netrc = new Netrc(environment);
  }

  /** The access for files, which get {@code .netrc} passwords and never a registry's token. */
  public RequestCredentials fileAccess() {
    return netrc;
  }

  public MaskedMirrorNames maskedNames() {
    return maskedNames;
  }

  public HttpResponse get(HttpUrl url, RequestCredentials access, int limit) {
    return successful(url, send(new Request.Builder().url(url).build(), access, limit), access);
  }

  /** The reply, or nothing for a 404. */
  public Optional<HttpResponse> find(HttpUrl url, RequestCredentials access, int limit) {
    return find(new Request.Builder().url(url).build(), access, limit);
  }

  public Optional<HttpResponse> find(Request request, RequestCredentials access, int limit) {
    HttpResponse reply = send(request, access, limit);
    return reply.status() == 404
        ? Optional.empty()
        : Optional.of(successful(request.url(), reply, access));
  }

  /** Words a status that the caller cannot use, with the server's reason. */
  public Failure refusal(HttpUrl asked, HttpResponse reply, RequestCredentials access) {
    return transport.refusal(asked, reply, access);
  }

  /** The same for a write, with the next step. */
  public Failure refusedWrite(HttpUrl asked, HttpResponse reply, RequestCredentials access) {
    String next =
        switch (reply.status()) {
          case 301, 302, 303, 307, 308 ->
              " A write follows no redirect: give the URL that it leads to.";
          case 400, 409 ->
              ServerErrorText.isInStatusLine(reply)
                      || reply.body().utf8().contains("SSL certificate")
                  ? ""
                  : " The repository may be read-only, forbid replacing a file, or be of another"
                      + " type.";
          case 403 ->
              " Check that the account may write there, and that the repository is not read-only.";
          case 404 -> " Check the path, and create the repository first.";
          case 405, 501 ->
              " It takes no uploads there. Name a hosted repository that is not read-only.";
          case 413 -> " Raise the upload limit of that server, or of a proxy before it.";
          default -> "";
        };
    return refusal(asked, reply, access).reworded(problem -> problem + next);
  }

  private HttpResponse successful(HttpUrl asked, HttpResponse reply, RequestCredentials access) {
    if (reply.status() / 100 != 2) {
      throw transport.refusal(asked, reply, access);
    }
    return reply;
  }

  /** The reply, whatever its status, once the retries are over. */
  public HttpResponse send(Request request, RequestCredentials access, int limit) {
    // An upload takes as long as a download, and gets the same patience.
    boolean isUpload = request.body() instanceof UploadBody;
    RetryPolicy retries =
        new RetryPolicy(
            isUpload ? settings.downloadRetries() : settings.metadataRetries(), reporter);
    while (true) {
      try (Response response = transport.open(request, access, !isUpload)) {
        return replyOf(response, limit);
      } catch (IOException e) {
        retries.pause(transport.describe(request.url()), e, request.body() == null);
      }
    }
  }

  /** One try with no credentials, for a caller that has another way if it fails. */
  public HttpResponse tryAnonymously(HttpUrl url, int limit) throws IOException {
    try (Response response =
        transport.open(
            new Request.Builder().url(url).build(),
            RequestCredentials.bearer(Optional.empty(), ""),
            true)) {
      return replyOf(response, limit);
    }
  }

  private HttpResponse replyOf(Response response, int limit) throws IOException {
    return new HttpResponse(
        response.request().url(),
        response.code(),
        response.message(),
        response.headers(),
        readBounded(response, limit));
  }

  private ByteString readBounded(Response response, int limit) throws IOException {
    BufferedSource body = response.body().source();
    String what = "The reply from " + Urls.show(response.request().url());
    if (response.body().contentLength() > limit) {
      throw Limits.exceeded(what, limit);
    }
    if (body.request(SMALL_REPLY)) {
      // One at a time, so that several endless replies still fit in a small heap.
      synchronized (largeReplyTurn) {
        return ByteString.of(Disk.read(body.inputStream(), limit, what));
      }
    }
    return body.readByteString();
  }

  /**
   * A file from {@code offset} on, as one stream that outlasts cuts. {@code renew} gives a fresh
   * URL when a signed one has expired.
   */
  public InputStream download(
      HttpUrl url, Supplier<HttpUrl> renew, long offset, long limit, Reporter.Transfer transfer) {
    return download(url, netrc, renew, offset, limit, transfer);
  }

  /** The same with other credentials than a file's usual ones. */
  public InputStream download(
      HttpUrl url,
      RequestCredentials access,
      Supplier<HttpUrl> renew,
      long offset,
      long limit,
      Reporter.Transfer transfer) {
    return download(new ResumableDownload.Target(url, renew, limit), access, offset, transfer);
  }

  ResumableDownload download(
      ResumableDownload.Target target,
      RequestCredentials access,
      long offset,
      Reporter.Transfer transfer) {
    return new ResumableDownload(
        transport,
        access,
        new RetryPolicy(settings.downloadRetries(), reporter),
        target,
        offset,
        transfer);
  }

  RangeRequest ranges(RequestCredentials access) {
    return new RangeRequest(transport, access);
  }

  @Override
  public void close() {
    transport.close();
  }
}
