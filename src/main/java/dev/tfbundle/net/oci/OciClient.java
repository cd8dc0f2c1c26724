package dev.tfbundle.net.oci;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ContentDigest;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import okhttp3.HttpUrl;
import okhttp3.Request;

/** Talks to OCI registries over HTTPS, and logs in when one demands it. Thread-safe. */
public final class OciClient {
  private static final int LARGEST_REPLY = 4 << 20;
  private static final int MOST_PAGES = 1000;
  private static final int MOST_TAGS = 100_000;
  private static final int MOST_ANSWERS = 2;

  private final Http http;
  private final RegistryLoginFinder logins;
  private final Map<String, RepositoryToken> grants = new ConcurrentHashMap<>();

  public OciClient(Http http, Environment environment, Reporter reporter) {
    this.http = http;
    this.logins = new RegistryLoginFinder(environment, reporter);
  }

  /** The reply, whatever its status, once any challenge of the registry's own is answered. */
  public HttpResponse send(OciRepository repository, Request request, boolean forPush) {
    if (!request.url().isHttps()) {
      throw new Failure(
          repository.host()
              + " points to "
              + Urls.show(request.url())
              + ", but an OCI registry must use https. Have its external URL, or its proxy's"
              + " X-Forwarded-Proto, corrected.");
    }
    RepositoryToken grant = grant(repository, forPush);
    for (int answers = 0; ; answers++) {
      Optional<String> sent = grant.header();
      HttpResponse reply =
          http.send(
              request,
              new SingleHostCredentials(repository.apiHost(), () -> sent, repository.host()),
              LARGEST_REPLY);
      // A host that the registry only points to may not name a token service.
      Optional<AuthChallenge> challenge =
          reply.status() == 401 && repository.serves(reply.url())
              ? AuthChallenge.of(reply)
              : Optional.empty();
      if (challenge.isEmpty() || answers == MOST_ANSWERS || !grant.answer(challenge.get(), sent)) {
        return reply;
      }
    }
  }

  /** What {@link #send} has obtained so far, for downloads and for wording refusals. */
  public RequestCredentials access(OciRepository repository, boolean forPush) {
    return new SingleHostCredentials(
        repository.apiHost(), grant(repository, forPush)::header, repository.host());
  }

  private RepositoryToken grant(OciRepository repository, boolean forPush) {
    return grants.computeIfAbsent(
        repository + " " + forPush,
        unused -> new RepositoryToken(http, logins, repository, forPush));
  }

  /** Each part is one segment; an empty last one gives a closing slash. */
  public HttpUrl url(OciRepository repository, String... pathAfterName) {
    return Urls.append(
        Urls.parse("https://" + repository.apiHost() + "/v2/" + repository.name()),
        (Object[]) pathAfterName);
  }

  /** The manifest or index under a tag or a digest, or nothing for a 404. */
  public Optional<HttpResponse> manifest(
      OciRepository repository, String reference, boolean forPush) {
    Sha256 expected = reference.contains(":") ? OciResponseParser.digest(reference) : null;
    if (expected == null && !reference.matches("\\w[\\w.-]{0,127}")) {
      throw new Failure(
          MessageText.quote(reference)
              + " is not an OCI tag, which has up to 128 letters, digits, \"_\", \".\" and \"-\".");
    }
    // Docker's types are named too, or a registry would report such a tag as absent.
    Request request =
        new Request.Builder()
            .url(url(repository, "manifests", reference))
            .header(
                "Accept",
                String.join(
                    ", ",
                    OciTypes.INDEX,
                    OciTypes.MANIFEST,
                    "application/vnd.docker.distribution.manifest.list.v2+json",
                    "application/vnd.docker.distribution.manifest.v2+json"))
            .build();
    Optional<HttpResponse> reply = find(repository, request, forPush);
    if (reply.isPresent()
        && expected != null
        && !ContentDigest.of(reply.get().data("a manifest").toByteArray())
            .sha256()
            .equals(expected)) {
      throw new Failure(
          "The manifest "
              + repository
              + "@"
              + reference
              + " does not match its digest. It was changed or damaged; do not use it.");
    }
    return reply;
  }

  /** Every tag; none if there is no such repository. */
  public List<String> tags(OciRepository repository) {
    Set<String> tags = new LinkedHashSet<>();
    HttpUrl page = url(repository, "tags", "list");
    for (int pages = 0; pages < MOST_PAGES && tags.size() <= MOST_TAGS; pages++) {
      HttpResponse reply =
          find(repository, new Request.Builder().url(page).build(), false).orElse(null);
      if (reply == null && pages > 0) {
        throw new Failure("A page of the tags of " + repository + " is missing. Try again.");
      }
      if (reply == null) {
        return List.of();
      }
      tags.addAll(reply.json().get("tags").list(Json::string));
      Optional<HttpUrl> next = OciResponseParser.nextPage(reply);
      if (next.isEmpty()) {
        return List.copyOf(tags);
      }
      page = next.get();
    }
    throw new Failure(
        "The tags of " + repository + " go past the limit of 1,000 pages or 100,000 tags.");
  }

  /** Answers any challenge for a blob, so that {@link #access} will do for its download. */
  public HttpUrl renewedBlobUrl(OciRepository repository, String digest) {
    HttpUrl url = url(repository, "blobs", digest);
    send(repository, new Request.Builder().url(url).head().build(), false);
    // A download tries again only with another URL. A fragment makes one, and is never sent.
    return url.newBuilder().fragment(UUID.randomUUID().toString()).build();
  }

  private Optional<HttpResponse> find(OciRepository repository, Request request, boolean forPush) {
    HttpResponse reply = send(repository, request, forPush);
    if (reply.status() != 200 && reply.status() != 404) {
      throw http.refusal(request.url(), reply, access(repository, forPush));
    }
    return reply.status() == 200 ? Optional.of(reply) : Optional.empty();
  }
}
