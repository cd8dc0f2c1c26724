package dev.tfbundle.upload.oci;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.net.Reply;
import dev.tfbundle.net.Upload;
import dev.tfbundle.net.Urls;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import java.io.IOException;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** Sends one blob: whole if it is small, and otherwise in chunks, so that a cut loses little. */
record BlobUpload(Remote remote, Body blob, Reporter.Transfer transfer) {
  static final int CHUNK = 8 << 20;
  private static final int CHUNKED_SESSIONS = 2;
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
    for (int session = 0; ; session++) {
      // The last try is in one piece, for registries that take no chunks.
      boolean isLast = session == CHUNKED_SESSIONS;
      Reply opened =
          remote.require(202, remote.send("POST", remote.url("blobs", "uploads", ""), part(0, 0)));
      long chunk = Math.max(CHUNK, leastChunk(opened));
      Reply ended = isLast || size() <= chunk ? close(opened, 0) : inChunks(opened, chunk);
      if (ended.status() == 201 || isLast || !isWorthAnotherSession(ended)) {
        remote.require(201, ended);
        return;
      }
      // The session may be gone because it succeeded, and only the answer was lost.
      if (remote.hasBlob(blob.sha256())) {
        return;
      }
    }
  }

  /** The answer that ended the session, for better or worse. */
  private Reply inChunks(Reply opened, long chunk) throws IOException {
    Reply last = opened;
    long offset = 0;
    int resumptions = 0;
    while (offset < size()) {
      long length = Math.min(chunk, size() - offset);
      HttpUrl location = locationIn(last);
      Reply reply =
          remote.send(
              new Request.Builder()
                  .url(location)
                  .header("Content-Range", offset + "-" + (offset + length - 1))
                  .patch(part(offset, length))
                  .build());
      if (reply.status() == 202) {
        last = reply;
        offset += length;
        continue;
      }
      if (reply.status() != 416 || resumptions++ == MOST_RESUMPTIONS) {
        return reply;
      }
      // A chunk that was cut is sent again from its start, but the registry kept some of it.
      last = remote.send("GET", location, null);
      long received = receivedIn(last);
      if (received <= offset || received > offset + length) {
        return reply;
      }
      offset = received;
    }
    return close(last, offset);
  }

  private Reply close(Reply last, long offset) throws IOException {
    HttpUrl url =
        locationIn(last)
            .newBuilder()
            .addQueryParameter("digest", Artifact.digest(blob.sha256()))
            .build();
    return remote.send("PUT", url, part(offset, size() - offset));
  }

  private static boolean isWorthAnotherSession(Reply reply) {
    String reason = reply.body().utf8();
    return Set.of(404, 405, 416, 501).contains(reply.status())
        || (reply.status() == 400
            && (reason.contains("BLOB_UPLOAD_") || reason.contains("DIGEST_INVALID")));
  }

  private static long leastChunk(Reply opened) {
    String least = requireNonNullElse(opened.headers().get("OCI-Chunk-Min-Length"), "");
    return least.matches("[0-9]{1,18}") ? Long.parseLong(least) : 0;
  }

  /** 0 if unknown. Registries write "0-0" both for no byte and for one. */
  private static long receivedIn(Reply status) {
    Matcher range = RANGE.matcher(requireNonNullElse(status.headers().get("Range"), ""));
    long end = status.status() == 204 && range.matches() ? Long.parseLong(range.group(1)) : 0;
    return end == 0 ? 0 : end + 1;
  }

  private HttpUrl locationIn(Reply reply) {
    String location = reply.headers().get("Location");
    if (location == null) {
      throw new Failure(
          remote.repository()
              + " did not say where the upload goes on. Check that the URL names an OCI registry,"
              + " and that no proxy drops the Location header.");
    }
    return Urls.resolve(reply.url(), location);
  }

  private Upload part(long offset, long length) throws IOException {
    return new Upload(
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
