package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.net.oci.OciRepository;
import dev.tfbundle.net.oci.OciResponseParser;
import dev.tfbundle.net.oci.OciTypes;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** The zip that an {@code oci://} source names now, known by its digest. */
record OciModule(OciClient client, OciRepository repository, String digest) {
  static OciModule find(ModuleSource.Remote source, OciClient client) {
    OciRepository repository = OciRepository.parse(source.url().substring("oci://".length()));
    String reference =
        source.parameter("digest").or(() -> source.parameter("tag")).orElse("latest");
    HttpResponse manifest =
        client
            .manifest(repository, reference, false)
            .orElseThrow(
                () ->
                    new NotFoundFailure(
                        repository
                            + " has no tag or digest "
                            + MessageText.quote(reference)
                            + "."));
    return new OciModule(
        client, repository, OciResponseParser.zipLayer(manifest.json(), OciTypes.MODULE));
  }

  /** {@code archive} is a free name to keep the download under meanwhile. */
  void extractInto(DownloadedFileTree tree, Http http, Path archive) throws IOException {
    try (InputStream in =
        http.download(
            client.url(repository, "blobs", digest),
            client.access(repository, false),
            () -> client.renewedBlobUrl(repository, digest),
            0,
            Limits.ZIPPED_BYTES,
            Reporter.Transfer.SILENT)) {
      FileOutput.copy(in, archive);
    }
    if (!ContentDigest.of(archive).sha256().equals(OciResponseParser.digest(digest))) {
      throw new Failure(
          "The zip does not match its digest, "
              + digest
              + ". It was changed or damaged; do not use it.");
    }
    ArchiveExtractor.extract(archive, "zip", tree);
    Files.delete(archive);
  }
}
