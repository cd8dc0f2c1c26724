package dev.tfbundle.upload.oci;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.UploadBody;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.net.oci.OciRepository;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import java.util.Optional;
import okhttp3.HttpUrl;
import okhttp3.Request;
import org.jspecify.annotations.Nullable;

/** The calls that a push makes to one repository. */
record OciRepositoryClient(Http http, OciClient client, OciRepository repository) {
  HttpUrl url(String... path) {
    return client.url(repository, path);
  }

  HttpResponse send(String method, HttpUrl url, @Nullable UploadBody body) {
    return send(new Request.Builder().url(url).method(method, body).build());
  }

  HttpResponse send(Request request) {
    return client.send(repository, request, true);
  }

  Optional<Json> manifest(String reference) {
    return client.manifest(repository, reference, true).map(HttpResponse::json);
  }

  boolean hasBlob(Sha256 sha256) {
    HttpUrl url = url("blobs", OciArtifact.digest(sha256));
    HttpResponse reply = send("HEAD", url, null);
    if (reply.status() != 200 && reply.status() != 404) {
      throw http.refusal(url, reply, client.access(repository, true));
    }
    return reply.status() == 200;
  }

  void putManifest(String reference, String type, byte[] content) {
    require(
        201,
        send(
            "PUT",
            url("manifests", reference),
            new UploadBody(RandomAccessBytes.of(content), type, Reporter.Transfer.SILENT)));
  }

  HttpResponse require(int status, HttpResponse reply) {
    if (reply.status() != status) {
      throw http.refusedWrite(reply.url(), reply, client.access(repository, true));
    }
    return reply;
  }
}
