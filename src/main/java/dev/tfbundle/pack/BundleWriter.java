package dev.tfbundle.pack;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.format.manifest.ConfigurationRecord;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.format.manifest.PackageRecord;
import dev.tfbundle.format.manifest.Placement;
import dev.tfbundle.format.manifest.Proof;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.DerivedFiles;
import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.format.storage.SumsFile;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.pack.downloads.VerifiedPackage;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipFrame;
import dev.tfbundle.support.zip.ZipItem;
import dev.tfbundle.support.zip.ZipWriter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.trust.Evidence;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.SigningKeyFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import okio.ByteString;

/** Gathers verified packages and writes them as one zip. */
public final class BundleWriter {
  private final Layout layout;
  private final boolean severalPlatforms;
  private final boolean bare;
  private final Supplier<Path> temporaryPaths;
  private final ZipWriter zip = new ZipWriter();
  private final Map<ByteString, ZipItem> proofItems = new HashMap<>();

  /** A bare bundle holds core and providers, and nothing about them. */
  public BundleWriter(
      Layout layout, boolean severalPlatforms, boolean bare, Supplier<Path> temporaryPaths) {
    this.layout = layout;
    this.severalPlatforms = severalPlatforms;
    this.bare = bare;
    this.temporaryPaths = temporaryPaths;
  }

  public PackageRecord add(VerifiedPackage verified) throws IOException {
    PackageId id = verified.id();
    Placement placement =
        BundlePaths.place(id, BundlePaths.layoutOf(id, layout), severalPlatforms, verified.zip());
    SortedMap<Proof, String> proofs = new TreeMap<>();
    if (placement.layout() == Layout.PACKED) {
      zip.add(
          placement.pathOf(id.zipName()),
          ZipItem.of(verified.file(), verified.zip().whole(), false));
    } else {
      Map<String, PackageZip.Entry> files =
          BundlePaths.looseFiles(id, placement.layout(), verified.zip());
      files.forEach(
          (name, entry) ->
              zip.add(
                  placement.pathOf(name),
                  ZipItem.of(verified.file(), entry, BundlePaths.isExecutable(id, entry))));
      if (!bare) {
        addProof(id, Proof.FRAME, frame(verified, files), proofs);
      }
    }
    Evidence evidence = verified.selection().offer().provenance().evidence();
    if (!bare && evidence != null) {
      addEvidence(id, evidence, proofs);
    }
    return new PackageRecord(verified.facts(), placement, proofs);
  }

  private ZipItem frame(VerifiedPackage verified, Map<String, PackageZip.Entry> files)
      throws IOException {
    Path frame = temporaryPaths.get();
    try (FileBytes original = new FileBytes(verified.file())) {
      ZipFrame.write(original, files, frame);
    }
    return ZipItem.of(frame, Digest.of(frame), false);
  }

  private void addEvidence(PackageId id, Evidence evidence, Map<Proof, String> proofs) {
    Map<Proof, ByteString> contents =
        new EnumMap<>(
            Map.of(Proof.CHECKSUMS, evidence.sums(), Proof.SIGNATURE, evidence.signature()));
    for (PublisherKey key : evidence.keys()) {
      contents.put(Proof.KEY, ByteString.encodeUtf8(key.armor()));
      contents.put(Proof.PARTNER_SIGNATURE, ByteString.encodeUtf8(key.trustSignature()));
    }
    contents.forEach(
        (kind, content) -> {
          if (content.size() > 0) {
            addProof(
                id,
                kind,
                proofItems.computeIfAbsent(content, bytes -> ZipItem.of(bytes.toByteArray())),
                proofs);
          }
        });
  }

  private void addProof(PackageId id, Proof kind, ZipItem item, Map<Proof, String> proofs) {
    String path = BundlePaths.proof(id, kind, item.content().sha256());
    zip.add(path, item);
    proofs.put(kind, path);
  }

  /** Adds a root module's lock file, and its downloaded modules by key. */
  public void add(
      ConfigurationRecord configuration, String lockFile, Map<String, Cache.Held> modules) {
    zip.add(configuration.pathOf(LockFile.NAME), ZipItem.of(lockFile.getBytes(UTF_8)));
    for (Map.Entry<String, Cache.Held> module : modules.entrySet()) {
      String directory = configuration.pathOf(ModuleRecord.packageDirectory(module.getKey()));
      Cache.Held held = module.getValue();
      for (PackageZip.Entry file : held.zip().files()) {
        zip.add(
            directory + "/" + file.member().name(),
            ZipItem.of(held.file(), file, file.member().executable()));
      }
    }
  }

  /** Returns the hash of the finished zip. */
  public Sha256 write(Manifest manifest, Optional<SigningKeyFile> key, Path file)
      throws IOException {
    (bare ? MirrorIndexes.of(manifest.packages()) : DerivedFiles.of(manifest))
        .forEach((path, content) -> zip.add(path, ZipItem.of(content)));
    if (!bare) {
      zip.add(Manifest.NAME, ZipItem.of(ManifestWriter.bytes(manifest)));
      key.ifPresent(
          signing ->
              zip.add(BundlePaths.BUNDLE_KEY, ZipItem.of(signing.publicKeyText().getBytes(UTF_8))));
      byte[] sums = SumsFile.render(zip.hashes());
      if (sums.length > Limits.DOCUMENT_BYTES) {
        throw Limits.exceeded("The list of this many files", Limits.DOCUMENT_BYTES);
      }
      zip.add(SumsFile.NAME, ZipItem.of(sums));
      key.ifPresent(signing -> zip.add(SumsFile.SIGNATURE, ZipItem.of(signing.sign(sums))));
    }
    return zip.write(file);
  }
}
