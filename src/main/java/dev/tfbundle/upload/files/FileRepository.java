package dev.tfbundle.upload.files;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.HttpStatusFailure;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.UploadBody;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Hostname;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import okhttp3.HttpUrl;
import okhttp3.Request;
import org.apache.commons.io.input.BoundedInputStream;

/** A server that takes files by PUT and gives them back by GET. Thread-safe. */
public record FileRepository(Http http, HostTokenFinder credentials, Reporter reporter) {
  /** What a URL holds, beside some content. */
  public enum State {
    ABSENT,
    SAME,
    OTHER
  }

  /** Its {@code .netrc} entry, or else that host's own Terraform token. */
  private RequestCredentials access(HttpUrl url) {
    RequestCredentials netrc = http.fileAccess();
    if (!url.isHttps() || netrc.authorization(url, url).isPresent()) {
      return netrc;
    }
    Hostname host = Hostname.parseAllowingPunycode(Urls.authority(url));
    return RequestCredentials.bearer(
        credentials.tokenFor(host), netrc.advice(url) + " Or: " + HostTokenFinder.advice(host));
  }

  Optional<HttpResponse> read(HttpUrl url) {
    // An index is about to be merged, so a cache's older copy would lose entries.
    return http.find(
        new Request.Builder().url(url).header("Cache-Control", "no-cache").build(),
        access(url),
        Limits.DOCUMENT_BYTES);
  }

  public State stateOf(HttpUrl url, long size, Sha256 sha256) throws IOException {
    RequestCredentials access = access(url);
    HttpResponse head =
        http.send(
            new Request.Builder().url(url).header("Accept-Encoding", "identity").head().build(),
            access,
            Limits.DOCUMENT_BYTES);
    if (head.status() == 404) {
      return State.ABSENT;
    }
    // Artifactory states the hash, which spares reading the file back.
    String stated = head.headers().get("X-Checksum-Sha256");
    if (head.status() == 200 && stated != null) {
      return stated.equalsIgnoreCase(sha256.hex()) ? State.SAME : State.OTHER;
    }
    // This also gets the reason for a refusal, which an answer to HEAD does not have.
    try (InputStream in =
        http.download(url, access, () -> url, 0, Long.MAX_VALUE, Reporter.Transfer.SILENT)) {
      ContentDigest served =
          ContentDigest.of(
              BoundedInputStream.builder().setInputStream(in).setMaxCount(size + 1).get());
      return served.sha256().equals(sha256) ? State.SAME : State.OTHER;
    } catch (HttpStatusFailure refusal) {
      if (refusal.status() != 404) {
        throw refusal;
      }
      return State.ABSENT;
    }
  }

  public void put(HttpUrl url, RandomAccessBytes content, Sha256 sha256, String type) {
    RequestCredentials access = access(url);
    Reporter.Transfer transfer = reporter.upload(Urls.show(url));
    boolean stored = false;
    try {
      Request request =
          new Request.Builder()
              .url(url)
              .header("X-Checksum-Sha256", sha256.hex())
              .put(new UploadBody(content, type, transfer))
              .build();
      HttpResponse reply = http.send(request, access, Limits.DOCUMENT_BYTES);
      if (reply.status() / 100 != 2) {
        throw http.refusedWrite(url, reply, access);
      }
      stored = true;
    } finally {
      transfer.end(stored);
    }
  }
}
