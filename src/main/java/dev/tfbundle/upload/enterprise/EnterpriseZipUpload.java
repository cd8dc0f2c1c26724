package dev.tfbundle.upload.enterprise;

import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.net.Urls;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.upload.files.FileRepository;
import java.io.IOException;
import java.nio.file.Path;
import okhttp3.HttpUrl;

/** Puts a checked zip at the URL that it will be registered with. */
record EnterpriseZipUpload(FileRepository host, boolean force) {
  /** Returns whether it is not there yet. */
  boolean isNeeded(Path zip, EnterpriseArchitecture target) throws IOException {
    HttpUrl url = Urls.parse(target.url());
    try (ZipBundleFiles files = (ZipBundleFiles) BundleFiles.open(zip)) {
      FileRepository.State state =
          host.stateOf(url, files.whole().size(), new Sha256(target.sha256()));
      if (state == FileRepository.State.OTHER && !force) {
        throw new Failure(
            Urls.show(url)
                + " already holds other bytes, which a registered version may need. Choose another"
                + " -url, or replace them with -force.");
      }
      return state != FileRepository.State.SAME;
    }
  }

  /** Returns its size, whether it had to be sent or not. */
  long send(Path zip, EnterpriseArchitecture target, boolean isNeeded) throws IOException {
    try (ZipBundleFiles files = (ZipBundleFiles) BundleFiles.open(zip)) {
      if (isNeeded) {
        host.put(
            Urls.parse(target.url()),
            files.whole(),
            new Sha256(target.sha256()),
            RouteResource.ZIP);
      }
      return files.whole().size();
    }
  }
}
