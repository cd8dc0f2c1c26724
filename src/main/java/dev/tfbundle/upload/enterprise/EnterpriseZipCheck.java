package dev.tfbundle.upload.enterprise;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Optional;
import okhttp3.HttpUrl;
import org.apache.commons.io.input.BoundedInputStream;

/** Checks one zip before it is registered: its shape, its content, and what its URL serves. */
record EnterpriseZipCheck(
    String versionName,
    boolean checksUrl,
    Http http,
    SignatureVerifier signatureVerifier,
    Reporter reporter) {
  EnterpriseArchitecture run(Path zip, String url) throws IOException {
    HttpUrl parsed = Urls.parse(url);
    try (BundleFiles files = BundleFiles.open(zip)) {
      try {
        if (!(files instanceof ZipBundleFiles zipFiles)) {
          throw new Failure("It is a directory, and Enterprise takes a zip.");
        }
        // Only a bare bundle has neither, so deleting one of them does not turn the checks off.
        Optional<Manifest> manifest =
            files.paths().contains(Manifest.NAME) || files.paths().contains(Sha256SumsFile.NAME)
                ? Optional.of(files.manifest())
                : Optional.empty();
        String arch = EnterpriseBundleCheck.architectureOf(zipFiles, manifest);
        if (manifest.isPresent()) {
          requireSoundAndNamedRightly(files);
        } else {
          reporter.warn(Disk.name(zip) + " has no manifest, so its content cannot be verified.");
        }
        ContentDigest digest = ContentDigest.of(zipFiles.whole().stream());
        if (checksUrl) {
          requireServed(parsed, digest.size(), digest.sha256());
        }
        return new EnterpriseArchitecture(arch, url, digest.sha256().hex());
      } catch (Failure failure) {
        throw failure.about(Disk.name(zip));
      }
    }
  }

  private void requireSoundAndNamedRightly(BundleFiles files) throws IOException {
    Version core =
        Verifier.verify(files, Verifier.Demands.NONE, signatureVerifier)
            .manifest()
            .core()
            .version();
    if (core != null && !Version.parse(versionName).release().equals(core.release())) {
      reporter.warn(
          "The version is named "
              + versionName
              + ", but holds Terraform "
              + core
              + ". Enterprise goes by the name.");
    }
  }

  void requireServed(HttpUrl url, long size, Sha256 expected) throws IOException {
    Reporter.Transfer transfer = reporter.transfer(Urls.show(url));
    ContentDigest served;
    // One byte more than expected is enough to know that it differs.
    try (InputStream in =
        BoundedInputStream.builder()
            .setInputStream(http.download(url, () -> url, 0, Long.MAX_VALUE, transfer))
            .setMaxCount(size + 1)
            .get()) {
      served = ContentDigest.of(in);
    } catch (Failure failure) {
      throw new Failure(
          failure.getMessage() + " If only the agents can reach it, pass -skip-url-check.",
          failure);
    } finally {
      transfer.end(false);
    }
    if (!served.sha256().equals(expected)) {
      throw new Failure(
          Urls.show(url)
              + " serves other bytes than this zip. Upload the zip there first, or pass -upload.");
    }
  }
}
