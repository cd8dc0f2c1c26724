package dev.tfbundle.site.routes;

import static dev.tfbundle.support.json.JsonWriter.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.DirHash;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * One version of a provider, with every platform that the site holds, as a registry describes it.
 */
record ProviderRelease(List<BundledPackage> platforms, EphemeralSigningKey siteKey) {
  /**
   * A lock file takes every hash in the checksum list, so the site's own list has all platforms.
   */
  boolean isSignedBySite() {
    return !platforms.stream().allMatch(BundledPackage::showsPublishersSignature);
  }

  /** A later export has another key, and must not replace the list that a document still names. */
  String checksumsName(BundledPackage held) {
    return (isSignedBySite() ? "site." + siteKey.label() : held.id().platform()) + ".SHA256SUMS";
  }

  byte[] checksums(BundledPackage held) throws IOException {
    if (!isSignedBySite()) {
      return held.proof(SignatureFileKind.CHECKSUMS);
    }
    Map<String, Sha256> hashes = new HashMap<>();
    for (BundledPackage each : sound()) {
      hashes.put(each.id().zipName(), each.sha256());
    }
    return DirHash.listing(hashes);
  }

  byte[] signature(BundledPackage held) throws IOException {
    return isSignedBySite()
        ? siteKey.sign(checksums(held))
        : held.proof(SignatureFileKind.SIGNATURE);
  }

  Map<String, Object> download(BundledPackage held, String zipLink, String checksumsLink)
      throws IOException {
    boolean own = isSignedBySite();
    String armor = own ? siteKey.armored() : new String(held.proof(SignatureFileKind.KEY), UTF_8);
    String partner = own ? "" : new String(held.proof(SignatureFileKind.PARTNER_SIGNATURE), UTF_8);
    Object key = object("ascii_armor", armor, "trust_signature", partner);
    Platform platform = held.id().platform();
    return object(
        "protocols",
        held.protocols(),
        "os",
        platform.os(),
        "arch",
        platform.arch(),
        "filename",
        own ? held.id().zipName() : held.facts().fileName(),
        "download_url",
        zipLink,
        "shasums_url",
        checksumsLink,
        "shasums_signature_url",
        checksumsLink + ".sig",
        "shasum",
        held.sha256(),
        "signing_keys",
        object("gpg_public_keys", List.of(key)));
  }

  /** OpenTofu 1.12 locks these hashes for every platform. */
  Map<String, Object> packages() throws IOException {
    Map<String, Object> packages = new TreeMap<>();
    for (BundledPackage held : sound()) {
      List<String> hashes =
          Stream.of(held.sha256().zh(), held.facts().h1(), held.mirrorHash()).distinct().toList();
      packages.put(
          held.id().platform().toString(), object("hashes", hashes, "package_size", held.size()));
    }
    return packages;
  }

  /**
   * No hash of a package that fails its check may reach a lock file. It is refused when it is asked
   * for.
   */
  private List<BundledPackage> sound() {
    return IgnoredFailures.eachReadable(
        platforms,
        held -> {
          held.check();
          return held;
        });
  }
}
