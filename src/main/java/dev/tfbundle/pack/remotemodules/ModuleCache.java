package dev.tfbundle.pack.remotemodules;

import static dev.tfbundle.support.json.JsonWriter.object;

import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ManifestModulesJson;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryToWrite;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.support.zip.ZipWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** What the cache remembers of modules, each under a label and a revision. */
record ModuleCache(DownloadCache cache, boolean offline) {
  /** Raised when the same revision comes to give another zip. Older records serve only offline. */
  private static final int RECIPE = 3;

  private static final String ABSENT = "no revision";

  DownloadCache.Held keep(String label, Path zip) throws IOException {
    return cache.add(zip, PackageZip.read(zip, ZipScanResult.of(zip)), "module " + label);
  }

  /** Packs and keeps downloaded files, and warns of those that are left out. */
  DownloadCache.Held keep(String label, DownloadedFileTree tree, ModuleFileWarnings warnings)
      throws IOException {
    Path zip = cache.temporaryPath();
    tree.pack(zip, ResolvedModuleCall::isGitData, link -> warnings.ofBrokenLink(label, link));
    tree.icons().forEach(icon -> warnings.ofIcon(label, icon));
    return keep(label, zip);
  }

  /** Keeps a zip whose files are not compressed yet. */
  DownloadCache.Held keepDeflated(String label, DownloadCache.Held stored) throws IOException {
    ZipWriter writer = new ZipWriter();
    for (PackageZip.Entry file : stored.zip().files()) {
      writer.add(
          file.member().name(),
          ZipEntryToWrite.of(stored.file(), file, file.member().executable()));
    }
    Path zip = cache.temporaryPath();
    writer.writeDeflated(zip);
    return keep(label, zip);
  }

  void remember(String label, Optional<String> revision, FetchedModule module) {
    Map<String, Object> record =
        object(
            "recipe",
            RECIPE,
            "sha256",
            module.held().zip().whole().sha256(),
            "commit",
            module.commit().orElse(null),
            "subdirectory",
            module.subdirectory());
    FetchedModule.Objects objects = module.objects().orElse(null);
    if (objects != null) {
      record.putAll(
          object(
              "packs",
              objects.packs().zip().whole().sha256(),
              "commits",
              objects.commits().stream().map(ManifestModulesJson::of).toList(),
              "ref",
              ManifestModulesJson.of(objects.ref()),
              "object",
              objects.named().object(),
              "lfs",
              objects.usesLfs()));
    }
    // Under the empty revision is whatever was used last, which is what an offline run gets.
    cache.remember(key(label, ""), record);
    module.commit().or(() -> revision).ifPresent(name -> cache.remember(key(label, name), record));
  }

  Optional<FetchedModule> recall(String label, String revision) throws IOException {
    Json record = cache.recall(key(label, revision)).orElse(null);
    boolean current =
        record != null
            && record.get("recipe").isPresent()
            && record.get("recipe").number() == RECIPE;
    if (record == null || !(current || offline)) {
      return Optional.empty();
    }
    Optional<DownloadCache.Held> held = take(record.get("sha256"));
    Optional<DownloadCache.Held> packs =
        record.get("packs").isPresent() ? take(record.get("packs")) : Optional.empty();
    if (held.isEmpty() || packs.isPresent() != record.get("packs").isPresent()) {
      return Optional.empty();
    }
    return Optional.of(
        new FetchedModule(
            current ? held.get() : keepDeflated(label, held.get()),
            record.get("commit").optionalString(),
            record.get("subdirectory").string(),
            packs.map(zip -> objects(zip, record))));
  }

  private static FetchedModule.Objects objects(DownloadCache.Held packs, Json record) {
    GitRef ref = ManifestModulesJson.ref(record.get("ref"));
    GitModuleFetcher.Named named =
        new GitModuleFetcher.Named(ref.fullName(), record.get("object").string());
    return new FetchedModule.Objects(
        packs,
        record.get("commits").list(ManifestModulesJson::commit),
        ref,
        named,
        record.get("lfs").isTrue());
  }

  private Optional<DownloadCache.Held> take(Json sha256) throws IOException {
    return cache.take(new Sha256(sha256.string()), false);
  }

  /** An offline run must leave out the same root modules. */
  void rememberAbsence(String label, NotFoundFailure absence) {
    cache.remember(key(label, ABSENT), absence.problems().get(0));
  }

  Failure whyMissing(String label) {
    Optional<Json> absence = cache.recall(key(label, ABSENT));
    return absence.isPresent()
        ? new NotFoundFailure(absence.get().string())
        : MetadataCache.missing("The module");
  }

  private static String key(String label, String revision) {
    return "module " + label + " at " + revision;
  }
}
