package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.PackageFacts;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.terraform.trust.Authenticator;
import dev.tfbundle.terraform.trust.Evidence;
import dev.tfbundle.terraform.trust.EvidenceFailure;
import dev.tfbundle.terraform.trust.Provenance;
import dev.tfbundle.terraform.trust.PublisherKey;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import okio.ByteString;

/** Works a package's trust out again from the bundled proofs, and holds the manifest to it. */
record SignatureCheck(CheckedFiles checked, Authenticator authenticator) {
  void run(PackageRecord record) throws IOException {
    PackageFacts facts = record.facts();

    Provenance provenance;
    try {
      provenance = provenance(record);
    } catch (EvidenceFailure failure) {
      throw EvidenceFailure.blame(failure, proofNames(record), "Its proofs");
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

  private static Map<EvidenceFailure.Part, String> proofNames(PackageRecord record) {
    Map<Proof, String> paths = record.proofs();
    return Map.of(
        EvidenceFailure.Part.KEY, paths.getOrDefault(Proof.KEY, "Its key"),
        EvidenceFailure.Part.PARTNER_SIGNATURE,
            paths.getOrDefault(Proof.PARTNER_SIGNATURE, "Its partner signature"),
        EvidenceFailure.Part.SIGNATURE, paths.getOrDefault(Proof.SIGNATURE, "Its signature"));
  }

  private Provenance provenance(PackageRecord record) throws IOException {
    PackageFacts facts = record.facts();
    if (facts.trust().isSigned() || record.proofs().containsKey(Proof.SIGNATURE)) {
      ByteString key = proof(record, Proof.KEY);
      List<PublisherKey> keys =
          key.size() == 0
              ? List.of()
              : List.of(
                  new PublisherKey(key.utf8(), proof(record, Proof.PARTNER_SIGNATURE).utf8()));
      return authenticator.authenticate(
          facts.id(),
          facts.fileName(),
          facts.sha256(),
          new Evidence(proof(record, Proof.CHECKSUMS), proof(record, Proof.SIGNATURE), keys));
    }
    return record.proofs().containsKey(Proof.CHECKSUMS)
        ? Authenticator.acceptUnsigned(
            facts.fileName(), facts.sha256(), proof(record, Proof.CHECKSUMS))
        : Provenance.unsigned(facts.trust());
  }

  private ByteString proof(PackageRecord record, Proof kind) throws IOException {
    String path = record.proofs().get(kind);
    return path == null
        ? ByteString.EMPTY
        : ByteString.of(checked.read(path, Limits.SIGNING_FILE_BYTES));
  }
}
