package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ManifestReader;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.DirectoryBundleFiles;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.format.storage.ZipBundleFiles;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.WorkerPool;
import dev.tfbundle.terraform.model.Signer;
import dev.tfbundle.terraform.model.TrustLevel;
import dev.tfbundle.terraform.trust.DetachedSignature;
import dev.tfbundle.terraform.trust.KeyRing;
import dev.tfbundle.terraform.trust.SignatureFailure;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.stream.Collectors;
import okio.ByteString;

/**
 * Checks a bundle in two parts. Its structure (the checksum list, its signature, the manifest and
 * the list of files) is checked when it is opened. Each package and module is then checked by
 * {@link PackageVerifier} or {@link ModuleCheck}: all at once here, or one at a time by {@link
 * LazyVerifier}.
 */
public final class Verifier {
  /** What the receiver insists on: a signature by {@code key}, and one over every package. */
  public record Demands(Optional<KeyRing> key, boolean requireSigned) {
    public static final Demands NONE = new Demands(Optional.empty(), false);
  }

  /** {@code trusted} is the signer, if the receiver's own key bears the signature out. */
  private record Structure(
      Manifest manifest, ChecksumVerifiedFiles checked, Optional<Signer> trusted) {}

  private final BundleFiles files;
  private final Demands demands;
  private final SignatureVerifier signatureVerifier;
  private final FilePermissionCheck modes;
  private final Problems problems = new Problems();

  private Verifier(
      BundleFiles files,
      Demands demands,
      SignatureVerifier signatureVerifier,
      boolean checksFolderModes) {
    this.modes = new FilePermissionCheck(files, checksFolderModes);
    this.files = files;
    this.demands = demands;
    this.signatureVerifier = signatureVerifier;
  }

  public static VerifiedBundle verify(
      BundleFiles files, Demands demands, SignatureVerifier signatureVerifier) throws IOException {
    return new Verifier(files, demands, signatureVerifier, true).run();
  }

  /** The same, but a folder's modes do not count: for a caller that restores them. */
  public static VerifiedBundle verifyContent(
      BundleFiles files, Demands demands, SignatureVerifier signatureVerifier) throws IOException {
    return new Verifier(files, demands, signatureVerifier, false).run();
  }

  /**
   * Checks the structure, and leaves each package and module until it is used. Files that were
   * added to a directory or deleted from it fail only what they belong to, unless a key is
   * demanded.
   */
  public static LazyVerifier begin(
      BundleFiles files, Demands demands, SignatureVerifier signatureVerifier) throws IOException {
    Verifier verifier = new Verifier(files, demands, signatureVerifier, false);
    boolean mustBeWhole = files instanceof ZipBundleFiles || demands.key.isPresent();
    Structure structure = verifier.checkStructure(mustBeWhole ? verifier.problems : new Problems());
    verifier.problems.throwIfAny();
    return new LazyVerifier(
        structure.manifest, files, structure.checked.listed(), signatureVerifier);
  }

  private byte[] readSums() throws IOException {
    if (!files.paths().contains(Sha256SumsFile.NAME)) {
      // With no manifest either, that is the more telling fault.
      files.manifest();
    }
    return files.read(Sha256SumsFile.NAME, Limits.FILE_LIST_BYTES);
  }

  private VerifiedBundle run() throws IOException {
    try (WorkerPool workers = new WorkerPool(Runtime.getRuntime().availableProcessors())) {
      return run(workers);
    }
  }

  private VerifiedBundle run(WorkerPool workers) throws IOException {
    Structure structure = checkStructure(problems);
    Manifest manifest = structure.manifest;
    ChecksumVerifiedFiles checked = structure.checked;
    checked.hashAll(workers, problems);

    Map<ModulePackage, ModuleCheck.Result> modules =
        workers.map(manifest.modules().stored(), problems, new ModuleCheck(checked)::run);
    new ModuleCallCheck(manifest).checkCopyModes(checked, modes, modules, problems);
    PackageVerifier packages = new PackageVerifier(checked, manifest, modes, signatureVerifier);
    problems.attempt(() -> workers.forEach(manifest.packages(), packages::check));
    problems.throwIfAny();

    Set<ManifestPackage> tied =
        manifest.packages().stream()
            .filter(new PublisherZips(checked)::canGive)
            .collect(Collectors.toSet());
    return new VerifiedBundle(
        manifest,
        checked,
        VerificationReport.of(
            manifest, checked.listed().size(), tied, gitDifferences(modules), structure.trusted));
  }

  /** Reads no file of a package or a module, so it takes no longer for larger ones. */
  private Structure checkStructure(Problems edits) throws IOException {
    byte[] sums = readSums();
    if (files instanceof ZipBundleFiles zip) {
      problems.attempt(zip::requirePlain);
    }
    ChecksumVerifiedFiles checked = new ChecksumVerifiedFiles(files, Sha256SumsFile.parse(sums));
    Manifest manifest = readManifest(checked);
    Optional<Signer> trusted =
        problems
            .resultOf(() -> checkBundleSignature(checked, manifest, sums))
            .orElse(Optional.empty());
    new FileListCheck(checked, manifest, problems, edits).run();
    new ModuleCallCheck(manifest).checkPackages(problems);
    problems.forEach(manifest.modules().all(), GitObjectCheck::checkTags);
    if (demands.requireSigned) {
      // A package whose zip can be had fails its own check unless its files are that zip's.
      PublisherZips originals = new PublisherZips(checked);
      manifest
          .packages()
          .forEach(record -> requireSigned(record, originals.canGive(record), trusted.isPresent()));
    }
    return new Structure(manifest, checked, trusted);
  }

  private static SortedMap<ModulePackage, SortedSet<String>> gitDifferences(
      Map<ModulePackage, ModuleCheck.Result> modules) {
    SortedMap<ModulePackage, SortedSet<String>> differences = new TreeMap<>(ModulePackage.ORDER);
    modules.forEach(
        (module, result) -> {
          if (!module.git().isEmpty()) {
            differences.merge(
                module, result.gitDifferences(), (one, other) -> one.isEmpty() ? other : one);
          }
        });
    return differences;
  }

  /** A changed manifest is still read if it can be, so that the other problems are found too. */
  private Manifest readManifest(ChecksumVerifiedFiles checked) throws IOException {
    try {
      Optional<byte[]> intact =
          problems.resultOf(() -> checked.read(Manifest.NAME, Limits.DOCUMENT_BYTES));
      return intact.isPresent()
          ? ManifestReader.parse(intact.get(), Manifest.NAME)
          : files.manifest();
    } catch (Failure failure) {
      problems.add(failure);
      throw new Failure(problems.messages(), failure);
    }
  }

  /** Returns the signer only if the receiver's own key bears the signature out. */
  private Optional<Signer> checkBundleSignature(
      ChecksumVerifiedFiles checked, Manifest manifest, byte[] sums) throws IOException {
    Signer stated = manifest.signedBy();
    if (stated == null
        && !files.paths().contains(Sha256SumsFile.SIGNATURE)
        && demands.key.isEmpty()) {
      return Optional.empty();
    }
    if (stated == null && demands.key.isEmpty()) {
      throw new Failure(
          Sha256SumsFile.SIGNATURE
              + " is extra: the manifest says that the bundle is not signed. If it was signed"
              + " later, pass the key with -key.");
    }
    if (stated == null && !files.paths().contains(Sha256SumsFile.SIGNATURE)) {
      throw new Failure(
          "The bundle is not signed, and -key demands that it is."
              + (files instanceof DirectoryBundleFiles
                  ? " A directory made by \"bundle install\" never is: give -key to install, with"
                      + " the zip."
                  : ""));
    }
    ByteString content =
        ByteString.of(files.read(Sha256SumsFile.SIGNATURE, Limits.SIGNING_FILE_BYTES));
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
                + MessageText.list(keys.fingerprints())
                + ".");
      }
      if (demands.key.isEmpty() && !verdict.signer().equals(stated)) {
        throw new Failure("It is not by the key that the manifest names.");
      }
      signatureVerifier.warnIfExpired(verdict);
      return demands.key.map(unused -> verdict.signer());
    } catch (Failure failure) {
      String key = demands.key.isPresent() ? "The key given with -key" : BundlePaths.BUNDLE_KEY;
      throw SignatureFailure.blame(
          failure, Map.of(SignatureFailure.Part.KEY, key), Sha256SumsFile.SIGNATURE);
    }
  }

  // Anyone can call a package "local" in a manifest, so here that word counts only if signed too.
  private void requireSigned(ManifestPackage record, boolean tied, boolean bundleIsTrusted) {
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
