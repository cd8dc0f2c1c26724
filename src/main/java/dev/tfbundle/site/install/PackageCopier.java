package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.site.verify.PublisherZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.RandomAccessBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipDirectoryReader;
import dev.tfbundle.support.zip.ZipEntryInfo;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Map;
import java.util.TreeMap;

/** Puts one package in its place: from the bundle, in either layout, or from its former place. */
record PackageCopier(VerifiedBundle bundle, InstallDirectory target) {
  void copyFromBundle(ManifestPackage incoming, ManifestPackage wanted) throws IOException {
    Layout layout = wanted.placement().layout();
    Map<String, InstallDirectory.NewFile> files = new TreeMap<>();
    if (layout == incoming.placement().layout()) {
      for (Map.Entry<String, Sha256> file : wanted.placement().files().entrySet()) {
        files.put(
            file.getKey(),
            bundled(
                incoming.placement().pathOf(file.getKey()),
                file.getValue(),
                InstallDirectory.isExecutable(wanted, file.getKey())));
      }
      target.put(wanted, files);
      return;
    }
    new PublisherZips(bundle.checked())
        .with(incoming, (zip, known) -> convert(zip, incoming.facts(), wanted));
  }

  /** Installs a package in another layout than the bundle's, from its publisher's zip. */
  private ManifestPackage convert(
      RandomAccessBytes zip, PackageMetadata facts, ManifestPackage wanted) throws IOException {
    Map<String, InstallDirectory.NewFile> files = new TreeMap<>();
    if (wanted.placement().layout() == Layout.PACKED) {
      files.put(
          facts.id().zipName(),
          new InstallDirectory.NewFile(
              facts.sha256(), false, out -> ContentDigest.copy(zip.stream(), out)));
    } else {
      // A later entry replaces an earlier one of the same name.
      for (ZipEntryInfo member : ZipDirectoryReader.readPackage(zip)) {
        Sha256 hash = wanted.placement().files().get(member.name());
        if (hash != null) {
          boolean executable = InstallDirectory.isExecutable(wanted, member.name());
          files.put(
              member.name(),
              new InstallDirectory.NewFile(hash, executable, out -> member.copy(zip, out)));
        }
      }
    }
    if (!files.keySet().equals(wanted.placement().files().keySet())) {
      throw new Failure(facts.id() + " changed while it was read.");
    }
    target.put(wanted, files);
    return wanted;
  }

  InstallDirectory.NewFile bundled(String path, Sha256 hash, boolean executable) {
    return new InstallDirectory.NewFile(
        hash, executable, out -> bundle.checked().files().copy(path, out));
  }

  /** With the mode that it has in the bundle. */
  InstallDirectory.NewFile bundled(String path, Sha256 hash) throws IOException {
    return bundled(path, hash, bundle.checked().files().isExecutable(path).orElse(false));
  }

  InstallDirectory.NewFile originalZip(ManifestPackage incoming) {
    return new InstallDirectory.NewFile(
        incoming.facts().sha256(), false, out -> copyOriginal(incoming, out));
  }

  private ContentDigest copyOriginal(ManifestPackage incoming, OutputStream out)
      throws IOException {
    return new PublisherZips(bundle.checked())
        .with(incoming, (zip, known) -> ContentDigest.copy(zip.stream(), out));
  }
}
