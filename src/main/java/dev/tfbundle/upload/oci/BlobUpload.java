package dev.tfbundle.upload.oci;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.UploadBody;
import dev.tfbundle.net.Urls;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import okhttp3.Request;

/**
 * Sends one blob. Every registry takes it in one piece, and they differ on chunks, so chunks are
 * only for when that fails, as it does behind a proxy that limits uploads.
 */
record BlobUpload(OciRepositoryClient remote, VerifiedContent blob, Reporter.Transfer transfer) {
  /** The most that GitHub's registry takes. */
  static final int CHUNK = 4 << 20;

  private static final int FURTHER_SESSIONS = 2;
  private static final int MOST_RESUMPTIONS = 20;
  private static final String TYPE = "application/octet-stream";
  private static final Pattern RANGE = Pattern.compile("(?:bytes[= ])?0-([0-9]{1,18})");

  void run() throws IOException {
    boolean complete = false;
    try {
      send();
      complete = true;
    } finally {
      transfer.end(complete);
    }
  }

  private void send() throws IOException {
    HttpResponse ended = inOnePiece().orElse(null);
    for (int session = 0;
        session < FURTHER_SESSIONS && (ended == null || isWorthAnotherSession(ended));
        session++) {
      // The session may be gone because it succeeded, and only the answer was lost.
      if (remote.hasBlob(blob.sha256())) {
        return;
      }
      HttpResponse opened = open();
      long chunk = Math.max(CHUNK, leastChunk(opened));
      ended = size() <= chunk ? close(locationIn(opened), 0) : inChunks(opened, chunk);
    }
    if (!isSuccess(requireNonNull(ended))) {
      remote.require(201, ended);
    }
    if (ended.status() != 201 && !remote.hasBlob(blob.sha256())) {
      throw new Failure(
          remote.repository()
              + " answered "
              + ended.status()
              + " to an upload, and does not hold it.");
    }
  }

  /** Nothing if a large blob got no answer: a proxy may just hang up on one. */
  private Optional<HttpResponse> inOnePiece() throws IOException {
    HttpUrl location = locationIn(open());
    try {
      return Optional.of(close(location, 0));
    } catch (Failure failure) {
      if (size() <= CHUNK || !(failure.getCause() instanceof IOException)) {
        throw failure;
      }
      return Optional.empty();
    }
  }

  private HttpResponse open() throws IOException {
    return remote.require(202, remote.send("POST", remote.url("blobs", "uploads", ""), part(0, 0)));
  }

  private static boolean isSuccess(HttpResponse reply) {
    return reply.status() / 100 == 2;
  }

  /** The answer that ended the session, for better or worse. */
  private HttpResponse inChunks(HttpResponse opened, long chunk) throws IOException {
    HttpUrl location = locationIn(opened);
    long offset = 0;
    int resumptions = 0;
    while (offset < size()) {
      long length = Math.min(chunk, size() - offset);
      HttpResponse reply =
          remote.send(
              new Request.Builder()
                  .url(location)
                  .header("Content-Range", offset + "-" + (offset + length - 1))
                  .patch(part(offset, length))
                  .build());
      // It should be 202. Only the closing request ends an upload, whatever a chunk is answered
      // with.
      if (isSuccess(reply)) {
        location = nextLocation(reply, location);
        offset += length;
        continue;
      }
      if (reply.status() != 416 || resumptions++ == MOST_RESUMPTIONS) {
        return reply;
      }
      // A chunk that was cut is sent again from its start, but the registry kept some of it.
      HttpResponse status = remote.send("GET", location, null);
      location = nextLocation(status, location);
      long received = receivedIn(status);
      if (received <= offset || received > offset + length) {
        return reply;
      }
      offset = received;
    }
    return close(location, offset);
  }

  private HttpUrl nextLocation(HttpResponse reply, HttpUrl current) {
    return reply.headers().get("Location") == null ? current : locationIn(reply);
  }

  private HttpResponse close(HttpUrl location, long offset) throws IOException {
    HttpUrl url =
        location
            .newBuilder()
            .addQueryParameter("digest", OciArtifact.digest(blob.sha256()))
            .build();
    return remote.send("PUT", url, part(offset, size() - offset));
  }

  private static boolean isWorthAnotherSession(HttpResponse reply) {
    String reason = reply.body().utf8();
    return Set.of(404, 405, 413, 416, 501).contains(reply.status())
        || (reply.status() == 400
            && (reason.contains("BLOB_UPLOAD_") || reason.contains("DIGEST_INVALID")));
  }

  private static long leastChunk(HttpResponse opened) {
    String least = requireNonNullElse(opened.headers().get("OCI-Chunk-Min-Length"), "");
    return least.matches("[0-9]{1,18}") ? Long.parseLong(least) : 0;
  }

  /** 0 if unknown. Registries write "0-0" both for no byte and for one. */
  private static long receivedIn(HttpResponse status) {
    Matcher range = RANGE.matcher(requireNonNullElse(status.headers().get("Range"), ""));
    long end = status.status() == 204 && range.matches() ? Long.parseLong(range.group(1)) : 0;
    return end == 0 ? 0 : end + 1;
  }

  private HttpUrl locationIn(HttpResponse reply) {
    String location = reply.headers().get("Location");
    if (location == null) {
      throw new Failure(
          remote.repository()
              + " did not say where the upload goes on. Check that the URL names an OCI registry,"
              + " and that no proxy drops the Location header.");
    }
    return Urls.resolve(reply.url(), location);
  }

  private UploadBody part(long offset, long length) throws IOException {
    return new UploadBody(
        blob.bytes().slice(offset, length),
        TYPE,
        new Reporter.Transfer() {
          @Override
          public void progress(long bytes, long total) {
            transfer.progress(offset + bytes, size());
          }

          @Override
          public void end(boolean complete) {}
        });
  }

  private long size() {
    return blob.bytes().size();
  }
}
