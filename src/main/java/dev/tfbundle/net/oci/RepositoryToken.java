package dev.tfbundle.net.oci;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.json.Json;
import java.time.Instant;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import okhttp3.HttpUrl;
import okhttp3.Request;
import org.jspecify.annotations.Nullable;

/** The right to read or write one repository, obtained when it is demanded. Thread-safe. */
final class RepositoryToken {
  private static final long USUAL_SECONDS = 60;
  private static final long MOST_SECONDS = 86_400;

  private final Http http;
  private final RegistryLoginFinder logins;
  private final OciRepository repository;
  private final String scope;
  private Optional<String> header = Optional.empty();
  private @Nullable AuthChallenge challenge;
  private Instant stale = Instant.MAX;

  RepositoryToken(
      Http http, RegistryLoginFinder logins, OciRepository repository, boolean forPush) {
    this.http = http;
    this.logins = logins;
    this.repository = repository;
    this.scope = "repository:" + repository.name() + (forPush ? ":pull,push" : ":pull");
  }

  /** A token near its end is replaced first, so that a large upload is not sent twice. */
  synchronized Optional<String> header() {
    if (challenge != null && Instant.now().isAfter(stale)) {
      header = obtain(challenge);
    }
    return header;
  }

  /** Whether there is now something else to send than what was {@code refused}. */
  synchronized boolean answer(AuthChallenge demand, Optional<String> refused) {
    if (header.equals(refused)) {
      header = obtain(demand);
      challenge = demand;
    }
    return header.isPresent() && !header.equals(refused);
  }

  private Optional<String> obtain(AuthChallenge demand) {
    RegistryLogin login = logins.find(repository);
    if (!demand.isBearer()) {
      return login.basic();
    }
    if (!login.accessToken().isEmpty() && (header.isEmpty() || login.identityToken().isEmpty())) {
      return Optional.of("Bearer " + OciResponseParser.usableToken(login.accessToken()));
    }
    HttpUrl realm = HttpUrl.parse(demand.get("realm"));
    if (realm == null || !realm.isHttps()) {
      throw new Failure(
          repository.host()
              + " names a token service that is not an https URL, so it is not asked. Have the"
              + " registry's external URL corrected.");
    }
    Optional<String> basic = login.identityToken().isEmpty() ? login.basic() : Optional.empty();
    RequestCredentials access =
        new SingleHostCredentials(Urls.authority(realm), () -> basic, repository.host());
    HttpResponse reply =
        http.send(tokenRequest(realm, demand, login), access, Limits.SIGNING_FILE_BYTES);
    if (reply.status() != 200) {
      throw http.refusal(realm, reply, access);
    }
    Json json = reply.json();
    String token = OciResponseParser.token(json);
    stale = Instant.now().plusSeconds(lifetime(json) * 3 / 4);
    return Optional.of("Bearer " + token);
  }

  private static long lifetime(Json reply) {
    Json stated = reply.get("expires_in");
    long seconds = stated.isPresent() && !stated.isString() ? stated.number() : USUAL_SECONDS;
    return Math.max(USUAL_SECONDS, Math.min(MOST_SECONDS, seconds));
  }

  private Request tokenRequest(HttpUrl realm, AuthChallenge demand, RegistryLogin login) {
    Set<String> scopes = new LinkedHashSet<>(List.of(scope));
    scopes.addAll(List.of(demand.get("scope").split(" ", -1)));
    scopes.remove("");
    String service = demand.get("service");
    if (!login.identityToken().isEmpty()) {
      okhttp3.FormBody form =
          new okhttp3.FormBody.Builder()
              .add("grant_type", "refresh_token")
              .add("refresh_token", login.identityToken())
              .add("client_id", "terraform-bundle")
              .add("service", service)
              .add("scope", String.join(" ", scopes))
              .build();
      return new Request.Builder().url(realm).post(form).build();
    }
    HttpUrl.Builder url = realm.newBuilder();
    if (!service.isEmpty()) {
      url.addQueryParameter("service", service);
    }
    scopes.forEach(each -> url.addQueryParameter("scope", each));
    return new Request.Builder().url(url.build()).build();
  }
}
