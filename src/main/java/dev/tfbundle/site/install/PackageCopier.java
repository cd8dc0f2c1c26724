package dev.tfbundle.site.install;

import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.verify.OriginalZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.ZipDirectory;
import dev.tfbundle.support.zip.ZipMember;
import dev.tfbundle.terraform.model.Layout;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** Puts one package in its place: from the bundle, in either layout, or from its former place. */
record PackageCopier(VerifiedBundle bundle, Target target) {
  void copyFromBundle(PackageRecord incoming, PackageRecord wanted) throws IOException {
    Layout layout = wanted.placement().layout();
    Map<String, Target.NewFile> files = new TreeMap<>();
    if (layout == incoming.placement().layout()) {
      for (Map.Entry<String, Sha256> file : wanted.placement().files().entrySet()) {
        files.put(
            file.getKey(),
            bundled(
                incoming.placement().pathOf(file.getKey()),
                file.getValue(),
                wanted.isProgram(file.getKey())));
      }
      target.put(wanted, files);
      return;
    }
    new OriginalZips(bundle.checked())
        .with(incoming, (zip, known) -> convert(zip, incoming.facts(), wanted));
  }

  /** Installs a package in another layout than the bundle's, from its publisher's zip. */
  private PackageRecord convert(Bytes zip, PackageFacts facts, PackageRecord wanted)
      throws IOException {
    Map<String, Target.NewFile> files = new TreeMap<>();
    if (wanted.placement().layout() == Layout.PACKED) {
      files.put(
          facts.id().zipName(),
          new Target.NewFile(facts.sha256(), false, out -> Digest.copy(zip.stream(), out)));
    } else {
      // A later entry replaces an earlier one of the same name.
      for (ZipMember member : ZipDirectory.readPackage(zip)) {
        Sha256 hash = wanted.placement().files().get(member.name());
        if (hash != null) {
          boolean executable = member.executable() || wanted.isProgram(member.name());
          files.put(
              member.name(), new Target.NewFile(hash, executable, out -> member.copy(zip, out)));
        }
      }
    }
    if (!files.keySet().equals(wanted.placement().files().keySet())) {
      throw new Failure(facts.id() + " changed while it was read.");
    }
    target.put(wanted, files);
    return wanted;
  }

  /** The old files stay until the caller removes them, so a kill here loses nothing. */
  void relocate(PackageRecord installed, PackageRecord wanted) throws IOException {
    Map<String, Target.NewFile> files = new TreeMap<>();
    for (Map.Entry<String, Sha256> file : wanted.placement().files().entrySet()) {
      Path old = target.resolve(installed.placement().pathOf(file.getKey()));
      files.put(
          file.getKey(),
          new Target.NewFile(
              file.getValue(),
              Disk.isExecutable(old) || wanted.isProgram(file.getKey()),
              out -> {
                try (InputStream in = Files.newInputStream(old)) {
                  return Digest.copy(in, out);
                }
              }));
    }
    target.put(wanted, files);
  }

  Target.NewFile bundled(String path, Sha256 hash, boolean isProgram) throws IOException {
    BundleFiles files = bundle.checked().files();
    return new Target.NewFile(
        hash, isProgram || files.isExecutable(path).orElse(false), out -> files.copy(path, out));
  }
}
