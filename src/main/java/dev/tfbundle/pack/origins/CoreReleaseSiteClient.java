package dev.tfbundle.pack.origins;

import dev.tfbundle.net.HttpStatusFailure;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.CoreOrProvider;
import dev.tfbundle.terraform.model.PackageId;
import dev.tfbundle.terraform.model.Platform;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.model.Version;
import dev.tfbundle.terraform.trust.ChecksumList;
import dev.tfbundle.terraform.trust.DetachedSignature;
import dev.tfbundle.terraform.trust.Provenance;
import dev.tfbundle.terraform.trust.SignatureFailure;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import dev.tfbundle.terraform.trust.SignedChecksums;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Collectors;
import okio.ByteString;

/** Core's releases, laid out as HashiCorp's or OpenTofu's own site, or as a copy of one. */
final class CoreReleaseSiteClient implements PackageSource {
  private record SignedRelease(String directory, SignedChecksums evidence, ChecksumList list) {}

  private final Tool tool;
  private final CoreReleaseFileReader files;
  private final CoreReleaseFileReader index;
  private final CoreSigningKeys keys;
  private final SignatureVerifier signatureVerifier;
  private final Memo<Version, Optional<SignedRelease>> releases = new Memo<>();

  CoreReleaseSiteClient(
      Tool tool,
      CoreReleaseFileReader files,
      CoreReleaseFileReader index,
      CoreSigningKeys keys,
      SignatureVerifier signatureVerifier) {
    this.tool = tool;
    this.files = files;
    this.index = index;
    this.keys = keys;
    this.signatureVerifier = signatureVerifier;
  }

  @Override
  public String name() {
    return files.name();
  }

  @Override
  public Optional<VersionList> list(CoreOrProvider product) {
    Optional<VersionList> present = VersionList.of(packagesAmong(files.fileNames()));
    if (present.isPresent()) {
      return present;
    }
    String name = tool == Tool.TERRAFORM ? "index.json" : "api.json";
    return firstOf(
        List.of(tool + "/" + name, name),
        path ->
            index
                .read(path, Limits.DOCUMENT_BYTES, "JSON")
                .map(
                    content ->
                        parseIndex(
                            Json.parse(content.toByteArray(), index.name() + path).inAnyCase())));
  }

  private VersionList parseIndex(Json document) {
    List<VersionList.Release> found = new ArrayList<>();
    if (tool == Tool.TERRAFORM) {
      for (Map.Entry<String, Json> release : document.get("versions").members().entrySet()) {
        Optional<Version> version = Version.tryParse(release.getKey());
        // Enterprise builds are marked with metadata, and are never what a constraint means.
        if (version.isPresent() && version.get().metadata().isEmpty()) {
          found.add(
              new VersionList.Release(
                  version.get(),
                  List.of(),
                  VersionList.platforms(release.getValue().get("builds"))));
        }
      }
    } else {
      for (Json release : document.get("versions").list()) {
        Optional<Version> version = Version.tryParse(release.get("id").string());
        if (version.isPresent()) {
          found.add(
              new VersionList.Release(
                  version.get(),
                  List.of(),
                  platformsAmong(release.get("files").list(Json::string))));
        }
      }
    }
    return new VersionList(found, List.of());
  }

  private List<PackageId> packagesAmong(Collection<String> fileNames) {
    return fileNames.stream().flatMap(name -> PackageId.ofZipName(tool, name).stream()).toList();
  }

  private SortedSet<Platform> platformsAmong(Collection<String> fileNames) {
    return packagesAmong(fileNames).stream()
        .map(PackageId::platform)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  @Override
  public SortedSet<Platform> platforms(CoreOrProvider product, VersionList.Release release) {
    return release.platforms().isEmpty()
        ? platformsAmong(
            release(release.version()).map(signed -> signed.list.fileNames()).orElse(Set.of()))
        : release.platforms();
  }

  @Override
  public Optional<AvailablePackage> describe(PackageId id) {
    String name = id.zipName();
    SignedRelease release = release(id.version()).orElse(null);
    Sha256 sha256 = release == null ? null : release.list.hashOf(name).orElse(null);
    if (release == null || sha256 == null) {
      return Optional.empty();
    }
    DownloadSource location = files.locate(release.directory + name);
    Provenance provenance = signatureVerifier.authenticate(id, name, sha256, release.evidence);
    return Optional.of(
        new AvailablePackage(id, name, files.origin(), location, List.of(sha256.zh()), provenance));
  }

  private Optional<SignedRelease> release(Version version) {
    // The publisher's own layout comes first, so that its site is asked only once.
    List<String> directories =
        tool == Tool.TERRAFORM
            ? List.of(tool + "/" + version + "/", version + "/", "")
            : List.of("v" + version + "/", version + "/", tool + "/" + version + "/", "");
    String sumsName = tool + "_" + version + "_SHA256SUMS";
    return releases.get(
        version, () -> firstOf(directories, directory -> releaseIn(directory, sumsName)));
  }

  private Optional<SignedRelease> releaseIn(String directory, String sumsName) {
    return files
        .read(directory + sumsName, Limits.SIGNING_FILE_BYTES, "a checksum list")
        .map(sums -> verify(directory, sumsName, sums));
  }

  private SignedRelease verify(String directory, String sumsName, ByteString sums) {
    // An old release's plain .sig is by the withdrawn key, and OpenTofu's .sig is not OpenPGP.
    List<String> suffixes =
        tool == Tool.TERRAFORM ? List.of(".72D7468F.sig", ".sig") : List.of(".gpgsig");
    String stem = directory + sumsName;
    String shown = files.name() + (files.name().endsWith("/") ? "" : "/") + stem;
    Map<SignatureFailure.Part, String> names =
        new EnumMap<>(Map.of(SignatureFailure.Part.KEY, keys.name()));
    try {
      Map.Entry<String, ByteString> found =
          firstOf(suffixes, suffix -> signatureAt(stem, suffix)).orElse(null);
      if (found == null) {
        throw new Failure(
            "There is no signature beside it ("
                + String.join(" or ", suffixes)
                + "), so the release cannot be trusted.");
      }
      names.put(SignatureFailure.Part.SIGNATURE, shown + found.getKey());
      ByteString signature = found.getValue();
      SignedChecksums evidence =
          new SignedChecksums(
              sums, signature, List.of(keys.keyFor(sums, new DetachedSignature(signature))));
      return new SignedRelease(directory, evidence, signatureVerifier.signedList(evidence));
    } catch (Failure failure) {
      throw SignatureFailure.blame(failure, names, shown);
    }
  }

  private Optional<Map.Entry<String, ByteString>> signatureAt(String stem, String suffix) {
    return files
        .read(stem + suffix, Limits.SIGNING_FILE_BYTES, "a signature")
        .map(content -> Map.entry(suffix, content));
  }

  /** Object stores answer 403 for a missing file, so that is reported only if nothing is found. */
  private static <T> Optional<T> firstOf(
      List<String> candidates, Function<String, Optional<T>> attempt) {
    HttpStatusFailure forbidden = null;
    for (String candidate : candidates) {
      try {
        Optional<T> found = attempt.apply(candidate);
        if (found.isPresent()) {
          return found;
        }
      } catch (HttpStatusFailure failure) {
        if (failure.status() != 403) {
          throw failure;
        }
        forbidden = forbidden == null ? failure : forbidden;
      }
    }
    if (forbidden != null) {
      throw forbidden;
    }
    return Optional.empty();
  }
}
