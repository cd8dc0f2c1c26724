package dev.tfbundle.site.relock;

import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.OmittedRoot;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A zip, a directory or a manifest, opened so that users' code can be read with nothing else. */
public final class OfflineBundle implements Closeable {
  final BundleInventory inventory;
  final BundledModuleZips packages;
  private final @Nullable BundleSet library;
  private final Verifier.Demands demands;
  private final boolean ownsLibrary;

  private OfflineBundle(
      @Nullable BundleSet library,
      BundleInventory inventory,
      Verifier.Demands demands,
      boolean ownsLibrary) {
    this.library = library;
    this.inventory = inventory;
    this.demands = demands;
    this.ownsLibrary = ownsLibrary;
    this.packages = new BundledModuleZips(library, inventory);
  }

  /**
   * Checks the bundle's structure now, and each package and module before anything is taken from
   * it.
   */
  public static OfflineBundle open(
      Path bundle, Verifier.Demands demands, SignatureVerifier signatureVerifier)
      throws IOException {
    if (BundleFiles.isManifest(bundle)) {
      if (demands.key().isPresent() || demands.requireSigned()) {
        throw new Failure(
            "A manifest on its own cannot be checked, as -key and -require-signed demand. Name the"
                + " bundle's zip or directory.");
      }
      Manifest manifest = BundleFiles.readManifest(bundle);
      return new OfflineBundle(null, new BundleInventory(manifest, manifest), demands, false);
    }
    BundleSet library = BundleSet.open(List.of(bundle), demands, signatureVerifier);
    try {
      return new OfflineBundle(
          library,
          new BundleInventory(
              library.wholeManifest(), requireNonNull(library.manifests().get(bundle))),
          demands,
          true);
    } catch (Failure failure) {
      library.close();
      throw failure;
    }
  }

  /** Just what a server of this library of one bundle would answer with. */
  public static OfflineBundle servedFrom(BundleSet library) {
    Manifest present = library.manifests().values().iterator().next();
    return new OfflineBundle(
        library, new BundleInventory(present, present), Verifier.Demands.NONE, false);
  }

  public Manifest manifest() {
    return inventory.manifest;
  }

  /** What the manifest lists and the directory has lost, whether it is needed or not. */
  public List<String> lost() {
    return inventory.lost();
  }

  /** The settings that the bundle was built with count too, so that no flag need be repeated. */
  public ScanOptions options(Exclusions exclusions, ScanSettings given, Environment environment) {
    return ScanOptions.of(manifest().tool(), exclusions, manifest().code().and(given), environment);
  }

  /** Why the build left this root module out, if it did. */
  Optional<String> whyLeftOut(DiscoveredRootModule root) {
    return manifest().omitted().stream()
        .filter(omission -> root.directory().endsWith(omission.name()))
        .map(OmittedRoot::reason)
        .findFirst();
  }

  /** A package's hashes are copied from the manifest, so its content must bear them out. */
  void check(PackageId id) throws IOException {
    Optional<BundledPackage> held = library == null ? Optional.empty() : library.find(id);
    if (held.isPresent()) {
      held.get().check();
    } else if (demands.requireSigned() && demands.key().isEmpty()) {
      throw new Failure(
          id
              + ": the bundle lists it and does not hold it, so no signature covers its hashes, and"
              + " -require-signed is set.");
    }
  }

  /**
   * Whether this is a bundle zip, from which {@code run} hands out the very zip that a {@code zh:}
   * hash stands for. A directory is judged as {@code activate.sh} uses it, which is stricter.
   */
  boolean rebuildsPublishersZip(PackageId id) {
    return manifest().packages().stream()
            .anyMatch(
                record ->
                    record.id().equals(id) && record.proofs().containsKey(SignatureFileKind.FRAME))
        && (library == null || library.find(id).filter(BundledPackage::isOriginal).isPresent());
  }

  @Override
  public void close() throws IOException {
    packages.close();
    if (library != null && ownsLibrary) {
      library.close();
    }
  }
}
