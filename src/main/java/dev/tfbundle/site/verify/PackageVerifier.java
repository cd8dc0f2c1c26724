package dev.tfbundle.site.verify;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.terraform.trust.Authenticator;
import java.io.IOException;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Every check of one core or provider that reads its files. */
record PackageVerifier(
    CheckedFiles checked, Manifest manifest, Modes modes, Authenticator authenticator) {
  /** Fails with all that is wrong with the package. */
  void check(PackageRecord record) {
    Problems problems = new Problems();
    problems.attempt(() -> checkSignature(record));
    problems.attempt(() -> checkContent(record));
    problems.throwIfAny();
  }

  /** The part that reads only the proofs: they must bear out the package's hash and its signer. */
  void checkSignature(PackageRecord record) {
    Map<Proof, String> small = new TreeMap<>(record.proofs());
    small.remove(Proof.ZIP);
    checked.requireIntact(small.values());
    about(record, () -> new SignatureCheck(checked, authenticator).run(record));
  }

  private void checkContent(PackageRecord record) {
    Placement placement = record.placement();
    Set<String> paths = new TreeSet<>(placement.paths().keySet());
    paths.addAll(record.proofs().values());
    if (record.ownsItsDirectory()) {
      // Terraform hashes the whole directory, so a file that was added is part of the provider.
      paths.addAll(checked.files().pathsUnder(placement.directory()));
    }
    checked.requireIntact(paths);
    about(record, () -> new ContentCheck(checked, manifest, modes).run(record));
  }

  private static void about(PackageRecord record, Problems.Step check) {
    try {
      check.run();
    } catch (IOException e) {
      throw new Failure(Failure.reason(e), e).about(record.id());
    } catch (Failure failure) {
      throw failure.about(record.id());
    }
  }
}
