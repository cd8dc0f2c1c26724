package dev.tfbundle.site.library;

import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.PackageMetadata;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.ProviderAddress;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** A core or a provider that a library can give out. */
public final class BundledPackage {
  private final OpenBundle bundle;
  private final ManifestPackage record;

  BundledPackage(OpenBundle bundle, ManifestPackage record) {
    this.bundle = bundle;
    this.record = record;
  }

  public PackageId id() {
    return record.id();
  }

  public PackageMetadata facts() {
    return record.facts();
  }

  /** Empty for core, and where they are not known. */
  public List<String> protocols() {
    return id().product() instanceof ProviderAddress address
        ? bundle.manifest.serving().protocolsOf(address, id().version())
        : List.of();
  }

  /** Whether {@link #zip} is the zip that was downloaded, and not one made from its files. */
  public boolean isOriginal() {
    return bundle.verifier.originals().canGive(record);
  }

  /** Whether its publisher's signature covers {@link #zip}. If not, the site signs it. */
  public boolean showsPublishersSignature() {
    return isOriginal() && facts().trust().isSigned();
  }

  /** The hash of {@link #zip} that a network mirror lists. */
  public String mirrorHash() {
    return isOriginal() ? facts().zipH1() : facts().h1();
  }

  /** Fails if {@code verify} would find a problem with it. */
  public void check() throws IOException {
    bundle.check(record);
  }

  /**
   * What {@link #check} compares the zip's files with. The same text, and the same zip, give the
   * same verdict.
   */
  public String description() {
    PackageMetadata facts = facts();
    PackageLocation placement = record.placement();
    return List.of(
            id(),
            facts.ownHashes(),
            facts.unpackedSize(),
            placement.directory(),
            placement.files(),
            placement.executables(),
            bundle.manifest.platforms().size())
        .toString();
  }

  /**
   * As {@link #check}, but quicker, if a package with this {@link #description} has passed before.
   */
  public void checkAgain() throws IOException {
    bundle.verifier.checkAgain(record);
  }

  /** Checked as by {@link #check}. */
  public VerifiedContent zip() throws IOException {
    return bundle.zipOf(record);
  }

  /** The hash of {@link #zip}. Only one that has to be made is read for this. */
  public Sha256 sha256() throws IOException {
    if (isOriginal()) {
      bundle.verifier.checkSignature(record);
      return facts().sha256();
    }
    try (VerifiedContent zip = zip()) {
      return zip.sha256();
    }
  }

  /** Empty if it has none of that kind. */
  public byte[] proof(SignatureFileKind kind) throws IOException {
    return bundle.verifier.proof(record, kind);
  }

  /** Which of the files in its zip are executable; empty if the manifest does not say. */
  public Set<String> executables() {
    return record.placement().executables();
  }

  /** Whether it is a provider for Terraform 0.12 or older, which no registry of today serves. */
  public boolean isFlat() {
    return record.placement().layout() == Layout.FLAT;
  }

  /** The size of {@link #zip}. */
  public long size() throws IOException {
    if (isOriginal()) {
      return facts().size();
    }
    try (VerifiedContent zip = zip()) {
      return zip.bytes().size();
    }
  }
}
