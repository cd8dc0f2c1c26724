package dev.tfbundle.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ManifestPackage;
import dev.tfbundle.format.manifest.ManifestWriter;
import dev.tfbundle.format.manifest.PackageLocation;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.format.manifest.RootModuleRecord;
import dev.tfbundle.format.manifest.SignatureFileKind;
import dev.tfbundle.format.storage.BundlePaths;
import dev.tfbundle.format.storage.ManifestDerivedFiles;
import dev.tfbundle.format.storage.MirrorIndexes;
import dev.tfbundle.format.storage.Sha256SumsFile;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.downloads.VerifiedPackage;
import dev.tfbundle.pack.remotemodules.DownloadedModule;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.FileBytes;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryToWrite;
import dev.tfbundle.support.zip.ZipFrame;
import dev.tfbundle.support.zip.ZipWriter;
import dev.tfbundle.terraform.lockfile.LockFile;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.trust.PublisherKey;
import dev.tfbundle.terraform.trust.SignedChecksums;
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
  private static final long NOTABLE_BYTES = 5_000_000;
  private static final int NOTABLE_RATIO = 4;

  private final Layout layout;
  private final boolean severalPlatforms;
  private final boolean bare;
  private final Supplier<Path> temporaryPaths;
  private final ZipWriter zip = new ZipWriter();
  private final Map<Sha256, ZipEntryToWrite> smallFiles = new HashMap<>();
  private final Map<ContentDigest, Map<String, ZipEntryToWrite>> copies = new HashMap<>();
  private long copiedBytes;

  /** A bare bundle holds core and providers, and nothing about them. */
  public BundleWriter(
      Layout layout, boolean severalPlatforms, boolean bare, Supplier<Path> temporaryPaths) {
    this.layout = layout;
    this.severalPlatforms = severalPlatforms;
    this.bare = bare;
    this.temporaryPaths = temporaryPaths;
  }

  /** A core other than {@code newest} goes under {@code versions/}. */
  public ManifestPackage add(VerifiedPackage verified, Core newest) throws IOException {
    PackageId id = verified.id();
    PackageLocation usual =
        BundlePaths.place(id, BundlePaths.layoutOf(id, layout), severalPlatforms, verified.zip());
    PackageLocation placement =
        id.isCore() && !id.version().equals(newest.version())
            ? usual.in(BundlePaths.earlierCoreDirectory(id))
            : usual;
    SortedMap<SignatureFileKind, String> proofs = new TreeMap<>();
    if (placement.layout() == Layout.PACKED) {
      zip.add(
          placement.pathOf(id.zipName()),
          ZipEntryToWrite.of(verified.file(), verified.zip().whole(), false));
    } else {
      Map<String, PackageZip.Entry> files =
          BundlePaths.looseFiles(id, placement.layout(), verified.zip());
      files.forEach(
          (name, entry) ->
              zip.add(
                  placement.pathOf(name),
                  ZipEntryToWrite.of(verified.file(), entry, BundlePaths.isExecutable(id, entry))));
      if (!bare) {
        addProof(id, SignatureFileKind.FRAME, frame(verified, files), proofs);
      }
    }
    SignedChecksums evidence = verified.selection().offer().provenance().evidence();
    if (!bare && evidence != null) {
      addEvidence(id, evidence, proofs);
    }
    return new ManifestPackage(verified.facts(), placement, proofs);
  }

  private ZipEntryToWrite frame(VerifiedPackage verified, Map<String, PackageZip.Entry> files)
      throws IOException {
    Path frame = temporaryPaths.get();
    try (FileBytes original = new FileBytes(verified.file())) {
      ZipFrame.write(original, files, frame);
    }
    return ZipEntryToWrite.of(frame, ContentDigest.of(frame), false);
  }

  private void addEvidence(
      PackageId id, SignedChecksums evidence, Map<SignatureFileKind, String> proofs) {
    Map<SignatureFileKind, ByteString> contents =
        new EnumMap<>(
            Map.of(
                SignatureFileKind.CHECKSUMS,
                evidence.sums(),
                SignatureFileKind.SIGNATURE,
                evidence.signature()));
    for (PublisherKey key : evidence.keys()) {
      contents.put(SignatureFileKind.KEY, ByteString.encodeUtf8(key.armor()));
      contents.put(
          SignatureFileKind.PARTNER_SIGNATURE, ByteString.encodeUtf8(key.trustSignature()));
    }
    contents.forEach(
        (kind, content) -> {
          if (content.size() > 0) {
            addProof(id, kind, compressed(content.toByteArray()), proofs);
          }
        });
  }

  private void addProof(
      PackageId id,
      SignatureFileKind kind,
      ZipEntryToWrite item,
      Map<SignatureFileKind, String> proofs) {
    String path = BundlePaths.proof(id, kind, item.content().sha256());
    zip.add(path, item);
    proofs.put(kind, path);
  }

  /** Adds a module's package and its git objects under {@code modules/}. */
  public void add(DownloadedModule module) {
    if (bare) {
      return;
    }
    DownloadCache.Held files = module.zip();
    zip.add(
        requireNonNull(module.record().zip()).path(),
        ZipEntryToWrite.of(files.file(), files.zip().whole(), false));
    DownloadCache.Held packs = module.packs().orElse(null);
    if (packs != null) {
      packs
          .zip()
          .files()
          .forEach(
              pack -> zip.add(pack.member().name(), ZipEntryToWrite.of(packs.file(), pack, false)));
    }
  }

  /** Adds a root module's lock file, and any copies of its downloaded modules, by key. */
  public void add(
      RootModuleRecord configuration, String lockFile, Map<String, DownloadedModule> modules) {
    zip.add(configuration.pathOf(LockFile.NAME), compressed(lockFile.getBytes(UTF_8)));
    if (!configuration.hasCopies()) {
      return;
    }
    for (Map.Entry<String, DownloadedModule> module : modules.entrySet()) {
      String directory = configuration.pathOf(ResolvedModuleCall.packageDirectory(module.getKey()));
      DownloadCache.Held held = module.getValue().zip();
      copiedBytes += held.zip().whole().size();
      for (Map.Entry<String, ZipEntryToWrite> file :
          copies.computeIfAbsent(held.zip().whole(), unused -> itemsOf(held)).entrySet()) {
        zip.add(directory + "/" + file.getKey(), file.getValue());
      }
    }
  }

  /** The package's files, still compressed. Every copy of it shares them. */
  private static Map<String, ZipEntryToWrite> itemsOf(DownloadCache.Held held) {
    Map<String, ZipEntryToWrite> items = new HashMap<>();
    for (PackageZip.Entry file : held.zip().files()) {
      items.put(
          file.member().name(), ZipEntryToWrite.of(held.file(), file, file.member().executable()));
    }
    return items;
  }

  boolean copiesDwarfContent() {
    return copiedBytes > NOTABLE_BYTES
        && copiedBytes
            > NOTABLE_RATIO * copies.keySet().stream().mapToLong(ContentDigest::size).sum();
  }

  /** Proofs, lock files and indexes repeat, and each is compressed once. */
  private ZipEntryToWrite compressed(byte[] content) {
    return smallFiles.computeIfAbsent(
        Sha256.of(content), unused -> ZipEntryToWrite.compressed(content));
  }

  /** Returns the hash of the finished zip. */
  public Sha256 write(Manifest manifest, Optional<SigningKeyFile> key, Path file)
      throws IOException {
    (bare ? MirrorIndexes.of(manifest.packages()) : ManifestDerivedFiles.of(manifest))
        .forEach((path, content) -> zip.add(path, compressed(content)));
    if (!bare) {
      zip.add(Manifest.NAME, ZipEntryToWrite.compressed(ManifestWriter.bytes(manifest)));
      key.ifPresent(
          signing ->
              zip.add(
                  BundlePaths.BUNDLE_KEY,
                  ZipEntryToWrite.of(signing.publicKeyText().getBytes(UTF_8))));
      byte[] sums = Sha256SumsFile.render(zip.hashes());
      if (sums.length > Limits.FILE_LIST_BYTES) {
        throw Limits.exceeded("The list of this many files", Limits.FILE_LIST_BYTES);
      }
      zip.add(Sha256SumsFile.NAME, ZipEntryToWrite.compressed(sums));
      key.ifPresent(
          signing -> zip.add(Sha256SumsFile.SIGNATURE, ZipEntryToWrite.of(signing.sign(sums))));
    }
    return zip.writeSyncing(file);
  }
}
