package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.terraform.trust.Provenance;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.SignatureFailure;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.terraform.trust.SignedChecksums;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import okio.ByteString;

/** Works a package's trust out again from the bundled proofs, and holds the manifest to it. */
record SignatureCheck(ChecksumVerifiedFiles checked, SignatureVerifier signatureVerifier) {
  void run(ManifestPackage record) throws IOException {
    PackageMetadata facts = record.facts();

    Provenance provenance;
    try {
      provenance = provenance(record);
    } catch (SignatureFailure failure) {
      throw SignatureFailure.blame(failure, proofNames(record), "Its proofs");
    }
    if (provenance.level() != facts.trust()
        || !Objects.equals(provenance.signer(), facts.signer())) {
      throw new Failure(
          "The manifest calls it "
              + facts.trust()
              + ", with a signer that its signature does not bear out.");
    }
    if (facts.id().isCore() && !facts.trust().isSigned()) {
      throw new Failure("Core is always signed, and this one is not.");
    }
    Set<String> required = new TreeSet<>(provenance.listedHashes());
    required.add(facts.h1());
    Set<String> allowed = new TreeSet<>(required);
    allowed.add(facts.sha256().zh());
    if (!facts.id().isCore()
        && !(facts.lockHashes().containsAll(required) && allowed.containsAll(facts.lockHashes()))) {
      throw new Failure(
          "Its lock file hashes are not those of its content and its publisher's checksum list.");
    }
  }

  private static Map<SignatureFailure.Part, String> proofNames(ManifestPackage record) {
    Map<SignatureFileKind, String> paths = record.proofs();
    return Map.of(
        SignatureFailure.Part.KEY, paths.getOrDefault(SignatureFileKind.KEY, "Its key"),
        SignatureFailure.Part.PARTNER_SIGNATURE,
            paths.getOrDefault(SignatureFileKind.PARTNER_SIGNATURE, "Its partner signature"),
        SignatureFailure.Part.SIGNATURE,
            paths.getOrDefault(SignatureFileKind.SIGNATURE, "Its signature"));
  }

  private Provenance provenance(ManifestPackage record) throws IOException {
    PackageMetadata facts = record.facts();
    if (facts.trust().isSigned() || record.proofs().containsKey(SignatureFileKind.SIGNATURE)) {
      ByteString key = proof(record, SignatureFileKind.KEY);
      List<PublisherKey> keys =
          key.size() == 0
              ? List.of()
              : List.of(
                  new PublisherKey(
                      key.utf8(), proof(record, SignatureFileKind.PARTNER_SIGNATURE).utf8()));
      return signatureVerifier.authenticate(
          facts.id(),
          facts.fileName(),
          facts.sha256(),
          new SignedChecksums(
              proof(record, SignatureFileKind.CHECKSUMS),
              proof(record, SignatureFileKind.SIGNATURE),
              keys));
    }
    return record.proofs().containsKey(SignatureFileKind.CHECKSUMS)
        ? SignatureVerifier.acceptUnsigned(
            facts.fileName(), facts.sha256(), proof(record, SignatureFileKind.CHECKSUMS))
        : Provenance.unsigned(facts.trust());
  }

  private ByteString proof(ManifestPackage record, SignatureFileKind kind) throws IOException {
    String path = record.proofs().get(kind);
    return path == null
        ? ByteString.EMPTY
        : ByteString.of(checked.read(path, Limits.SIGNING_FILE_BYTES));
  }
}
