package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.SensitiveFileNames;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.TextDecoder;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryInfo;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.List;

/**
 * Warns of a module's own files: those that go into the bundle with a secret, and those that are
 * left out.
 */
record ModuleFileWarnings(SortedWarnings warnings) {
  private static final int NAMES_SHOWN = 20;

  /** For a directory of this machine, which holds whatever its user left there. */
  void ofLocalFiles(String label, PackageZip zip) {
    List<String> names =
        zip.files().stream()
            .map(file -> file.member().name())
            .filter(SensitiveFileNames::mayHoldCredentials)
            .map(MessageText::quote)
            .toList();
    if (!names.isEmpty()) {
      warnings.warn(
          "A module's directory holds files that may have secrets",
          label,
          label
              + ": these files go into the bundle, and may hold secrets: "
              + MessageText.abridge(names, NAMES_SHOWN)
              + ". Move them out of the module's directory unless it needs them.");
    }
  }

  /** Reads the package, and not the repository, so that a cached module is warned of too. */
  void ofSubmodules(String label, DownloadCache.Held module) throws IOException {
    for (PackageZip.Entry file : module.zip().files()) {
      ZipEntryInfo member = file.member();
      if (("/" + member.name()).endsWith("/.gitmodules")
          && member.size() <= Limits.DOCUMENT_BYTES
          && namesSecret(textOf(module, member))) {
        warnings.warn(
            "A submodule's URL holds a password",
            label,
            label
                + ": the repository's own "
                + MessageText.quote(member.name())
                + " holds a password or token in a submodule's URL. It is not in the manifest, but"
                + " that file goes into the bundle as it is. Have the password revoked, and removed"
                + " from the repository.");
      }
    }
  }

  private static boolean namesSecret(String gitmodules) {
    return gitmodules
        .lines()
        .map(line -> line.replaceFirst("^[^=]*=[\\s\"]*", ""))
        .anyMatch(SecretMasker::holdsSecret);
  }

  private static String textOf(DownloadCache.Held module, ZipEntryInfo member) throws IOException {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    try (FileBytes zip = new FileBytes(module.file())) {
      member.copy(zip, content);
    }
    return TextDecoder.decode(content.toByteArray());
  }

  void ofIcon(String label, String name) {
    warnings.warn(
        "A macOS folder icon in a module is left out",
        label,
        label
            + ": the macOS folder icon "
            + MessageText.quote(name.strip())
            + " is left out, since its name ends in a carriage return.");
  }

  void ofBrokenLink(String label, String link) {
    warnings.warn(
        "A link in a module is left out",
        label,
        label
            + ": the link "
            + MessageText.quote(link)
            + " leads outside the module, nowhere, or in a circle, and is left out.");
  }
}
