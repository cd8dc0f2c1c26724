package dev.tfbundle.pack.origins;

import static java.util.Objects.requireNonNullElse;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.KeyRing;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.util.Optional;
import okhttp3.HttpUrl;

/** Chooses the release site that core comes from. */
public record CoreSources(
    SourceOptions options,
    Http http,
    SignaturePolicy signatures,
    MetadataCache memory,
    Environment environment) {
  private static final String TERRAFORM_RELEASES = "https://releases.hashicorp.com/";
  private static final String OPENTOFU_RELEASES =
      "https://github.com/opentofu/opentofu/releases/download/";
  private static final String OPENTOFU_INDEX = "https://get.opentofu.org/";

  public PackageSource of(Tool tool) {
    SignatureVerifier signatureVerifier = signatures.signatureVerifier();
    Optional<String> key =
        Optional.ofNullable(options.coreKey()).map(file -> KeyRing.read(file).armored());
    CoreSigningKeys keys = new CoreSigningKeys(tool, key, signatureVerifier, http, memory);
    String url = options.coreUrl();
    if (url != null && !Urls.isHttp(url)) {
      CoreReleaseFileReader directory =
          CoreReleaseFileReader.at(environment.resolve(url.replaceFirst("^file://", "")));
      return new CoreReleaseSiteClient(tool, directory, directory, keys, signatureVerifier);
    }
    boolean terraform = tool == Tool.TERRAFORM;
    HttpUrl base =
        Urls.parseConfigured(
            requireNonNullElse(url, terraform ? TERRAFORM_RELEASES : OPENTOFU_RELEASES));
    CoreReleaseFileReader files = CoreReleaseFileReader.at(base, http);
    CoreReleaseFileReader index =
        url != null || terraform
            ? files
            : CoreReleaseFileReader.at(Urls.parse(OPENTOFU_INDEX), http);
    // What one key vouched for must not satisfy an offline run that asks for another.
    String identity = Urls.whole(Urls.append(base, "")) + " " + key.orElse("");
    return new CachingPackageSource(
        new CoreReleaseSiteClient(tool, files, index, keys, signatureVerifier),
        identity,
        signatures,
        memory);
  }
}
