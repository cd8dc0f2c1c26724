package dev.tfbundle.net.oci;

import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/** Reads what a registry sends. Anything malformed is a {@link Failure}. */
public final class OciResponseParser {
  private static final Pattern LINK = Pattern.compile("<([^<>]*+)>([^<]*+)");
  private static final Pattern NEXT = Pattern.compile("(?i)\\brel\\s*+=\\s*+\"?next\\b");

  private OciResponseParser() {}

  /** The bearer token in a token service's reply. */
  public static String token(Json reply) {
    return usableToken(
        reply
            .get("token")
            .optionalString()
            .or(() -> reply.get("access_token").optionalString())
            .orElseThrow(() -> new Failure("The registry's token service sent no token.")));
  }

  static String usableToken(String token) {
    if (!SecretMasker.register(token).matches("[!-~]+")) {
      throw new Failure("A token for an OCI registry holds a space or a character outside ASCII.");
    }
    return token;
  }

  /** The page that a Link header names as the next. */
  public static Optional<HttpUrl> nextPage(HttpResponse reply) {
    Matcher link = LINK.matcher(String.join(",", reply.headers().values("Link")));
    while (link.find()) {
      if (NEXT.matcher(link.group(2)).find()) {
        return Optional.of(Urls.resolve(reply.url(), link.group(1)));
      }
    }
    return Optional.empty();
  }

  public static Sha256 digest(String text) {
    if (!text.matches("sha256:[0-9a-f]{64}")) {
      throw new Failure(MessageText.quote(text) + " is not a digest of the form sha256:HEX.");
    }
    return new Sha256(text.substring("sha256:".length()));
  }

  public static void requireArtifact(Json document, String type) {
    String actual = document.get("artifactType").optionalString().orElse("");
    if (!actual.equals(type)) {
      throw new Failure(
          "The manifest has "
              + (actual.isEmpty()
                  ? "no artifactType"
                  : "the artifactType " + MessageText.quote(actual))
              + ", where "
              + type
              + " is needed. Check the address; some tools also drop the type when they copy.");
    }
  }

  /** The digest of the one zip in a manifest of that artifact type. */
  public static String zipLayer(Json manifest, String type) {
    requireArtifact(manifest, type);
    List<Json> zips =
        manifest.get("layers").list().stream()
            .filter(
                layer -> layer.get("mediaType").optionalString().orElse("").equals(OciTypes.ZIP))
            .toList();
    if (zips.size() != 1) {
      throw new Failure(
          "The manifest must have one " + OciTypes.ZIP + " layer, but has " + zips.size() + ".");
    }
    return "sha256:" + digest(zips.get(0).get("digest").string()).hex();
  }
}
