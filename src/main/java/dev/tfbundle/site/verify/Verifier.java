package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestReader;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.SumsFile;
import dev.tfbundle.format.storage.ZipFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.Workers;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.trust.Authenticator;
import dev.tfbundle.terraform.trust.DetachedSignature;
import dev.tfbundle.terraform.trust.EvidenceFailure;
import dev.tfbundle.terraform.trust.KeyRing;
import java.io.IOException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import okio.ByteString;

/** Runs every check on a bundle, and fails with all the problems that it found. */
public final class Verifier {
  /** What the receiver insists on: a signature by {@code key}, and one over every package. */
  public record Demands(Optional<KeyRing> key, boolean requireSigned) {}

  private final BundleFiles files;
  private final Demands demands;
  private final Authenticator authenticator;
  private final Modes modes;
  private final Problems problems = new Problems();

  private Verifier(
      BundleFiles files, Demands demands, Authenticator authenticator, boolean checksFolderModes) {
    this.modes = new Modes(files, checksFolderModes);
    this.files = files;
    this.demands = demands;
    this.authenticator = authenticator;
  }

  public static VerifiedBundle verify(
      BundleFiles files, Demands demands, Authenticator authenticator) throws IOException {
    return new Verifier(files, demands, authenticator, true).run();
  }

  /** The same, but a folder's modes do not count: for a caller that restores them. */
  public static VerifiedBundle verifyContent(
      BundleFiles files, Demands demands, Authenticator authenticator) throws IOException {
    return new Verifier(files, demands, authenticator, false).run();
  }

  /**
   * Checks only what takes no longer for a larger bundle, and leaves the rest for when it is used.
   */
  public static SpotCheck begin(BundleFiles files, Demands demands, Authenticator authenticator)
      throws IOException {
    Verifier verifier = new Verifier(files, demands, authenticator, false);
    byte[] sums = verifier.readSums();
    CheckedFiles checked = new CheckedFiles(files, SumsFile.parse(sums));
    Manifest manifest = verifier.readManifest(checked);
    boolean trusted = verifier.checkBundleSignature(checked, manifest, sums).isPresent();
    SpotCheck check = new SpotCheck(manifest, checked, authenticator);
    if (demands.requireSigned) {
      manifest
          .packages()
          .forEach(record -> verifier.requireSigned(record, check.hasOriginal(record), trusted));
    }
    verifier.problems.throwIfAny();
    return check;
  }

  private byte[] readSums() throws IOException {
    if (!files.paths().contains(SumsFile.NAME)) {
      // With no manifest either, that is the more telling fault.
      files.manifest();
    }
    return files.read(SumsFile.NAME, Limits.FILE_LIST_BYTES);
  }

  private VerifiedBundle run() throws IOException {
    try (Workers workers = new Workers(Runtime.getRuntime().availableProcessors())) {
      return run(workers);
    }
  }

  private VerifiedBundle run(Workers workers) throws IOException {
    byte[] sums = readSums();
    if (files instanceof ZipFiles zip) {
      problems.attempt(zip::requirePlain);
    }
    CheckedFiles checked = new CheckedFiles(files, SumsFile.parse(sums), workers, problems);
    Manifest manifest = readManifest(checked);
    Optional<Signer> trusted =
        problems
            .resultOf(() -> checkBundleSignature(checked, manifest, sums))
            .orElse(Optional.empty());
    new InventoryCheck(checked, manifest, problems).run();
    SortedMap<ModulePackage, SortedSet<String>> gitDifferences =
        new ModuleCheck(checked, manifest, modes, problems).run(workers);
    ContentCheck content = new ContentCheck(checked, manifest, modes);
    SignatureCheck signatures = new SignatureCheck(checked, authenticator);
    Set<PackageRecord> tied = new HashSet<>();
    Map<PackageRecord, Boolean> sound =
        workers.map(manifest.packages(), problems, record -> check(record, signatures, content));
    for (Map.Entry<PackageRecord, Boolean> result : sound.entrySet()) {
      PackageRecord record = result.getKey();
      if (result.getValue()) {
        tied.add(record);
      }
      if (demands.requireSigned && checked.areIntact(record.placement().paths().keySet())) {
        requireSigned(record, result.getValue(), trusted.isPresent());
      }
    }
    problems.throwIfAny();
    return new VerifiedBundle(
        manifest,
        checked,
        Claims.of(manifest, checked.listed().size(), tied, gitDifferences, trusted));
  }

  /** Returns whether the package's files were tied to the hash of its zip. */
  private static boolean check(
      PackageRecord record, SignatureCheck signatures, ContentCheck content) {
    Problems own = new Problems();
    own.attempt(() -> signatures.run(record));
    boolean tied = own.resultOf(() -> content.run(record)).orElse(false);
    if (!own.messages().isEmpty()) {
      throw new Failure(own.messages(), null).about(record.id());
    }
    return tied;
  }

  /** A changed manifest is still read if it can be, so that the other problems are found too. */
  private Manifest readManifest(CheckedFiles checked) throws IOException {
    try {
      return checked.areIntact(List.of(Manifest.NAME))
          ? ManifestReader.parse(checked.read(Manifest.NAME, Limits.DOCUMENT_BYTES), Manifest.NAME)
          : files.manifest();
    } catch (Failure failure) {
      problems.add(failure);
      throw new Failure(problems.messages(), failure);
    }
  }

  /** Returns the signer only if the receiver's own key bears the signature out. */
  private Optional<Signer> checkBundleSignature(
      CheckedFiles checked, Manifest manifest, byte[] sums) throws IOException {
    Signer stated = manifest.signedBy();
    if (stated == null && !files.paths().contains(SumsFile.SIGNATURE) && demands.key.isEmpty()) {
      return Optional.empty();
    }
    if (stated == null && demands.key.isEmpty()) {
      throw new Failure(
          SumsFile.SIGNATURE
              + " is extra: the manifest says that the bundle is not signed. If it was signed"
              + " later, pass the key with -key.");
    }
    if (stated == null && !files.paths().contains(SumsFile.SIGNATURE)) {
      throw new Failure(
          "The bundle is not signed, and -key demands that it is. A directory made by \"bundle"
              + " install\" never is: check the zip.");
    }
    ByteString content = ByteString.of(files.read(SumsFile.SIGNATURE, Limits.SIGNING_FILE_BYTES));
    try {
      DetachedSignature signature = new DetachedSignature(content);
      KeyRing keys =
          demands.key.isPresent()
              ? demands.key.get()
              : new KeyRing(checked.read(BundlePaths.BUNDLE_KEY, Limits.SIGNING_FILE_BYTES));
      DetachedSignature.Verdict verdict = signature.verify(ByteString.of(sums), keys).orElse(null);
      if (verdict == null) {
        throw new Failure(
            "It is by the key "
                + signature.issuers()
                + ", not by "
                + Words.list(keys.fingerprints())
                + ".");
      }
      if (demands.key.isEmpty() && !verdict.signer().equals(stated)) {
        throw new Failure("It is not by the key that the manifest names.");
      }
      authenticator.warnIfExpired(verdict);
      return demands.key.map(unused -> verdict.signer());
    } catch (Failure failure) {
      String key = demands.key.isPresent() ? "The key given with -key" : BundlePaths.BUNDLE_KEY;
      throw EvidenceFailure.blame(
          failure, Map.of(EvidenceFailure.Part.KEY, key), SumsFile.SIGNATURE);
    }
  }

  // Anyone can call a package "local" in a manifest, so here that word counts only if signed too.
  private void requireSigned(PackageRecord record, boolean tied, boolean bundleIsTrusted) {
    TrustLevel level = record.facts().trust();
    if (level == TrustLevel.CHECKSUM_ONLY) {
      problems.add(record.id() + ": no signature covers it, and -require-signed is set.");
    } else if (!bundleIsTrusted && !(level.isSigned() && tied)) {
      problems.add(
          record.id()
              + ": "
              + (level.isSigned()
                  ? "its unpacked files cannot be tied to its signature in a folder. Verify the"
                      + " bundle zip"
                  : "it is an in-house package that no publisher signed. Leave out -require-signed")
              + ", or pass -key for a bundle that was built with -sign-key.");
    }
  }
}
