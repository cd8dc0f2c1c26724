package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Hostname;
import java.util.Optional;
import okhttp3.HttpUrl;

/**
 * A registry's token for the request itself, and for each host that it is redirected to, that
 * host's own.
 */
final class PerHostTokenCredentials implements RequestCredentials {
  private final HostTokenFinder credentials;
  private final RequestCredentials registry;

  PerHostTokenCredentials(Hostname host, HostTokenFinder credentials) {
    this.credentials = credentials;
    this.registry =
        RequestCredentials.bearer(credentials.tokenFor(host), HostTokenFinder.advice(host));
  }

  @Override
  public Optional<String> authorization(HttpUrl first, HttpUrl hop) {
    return accessAt(first, hop).authorization(hop, hop);
  }

  @Override
  public String advice(HttpUrl hop) {
    return registry.advice(hop);
  }

  @Override
  public String advice(HttpUrl first, HttpUrl hop) {
    return accessAt(first, hop).advice(hop);
  }

  private RequestCredentials accessAt(HttpUrl first, HttpUrl hop) {
    if (Urls.authority(first).equals(Urls.authority(hop))) {
      return registry;
    }
    Hostname target;
    try {
      target = Hostname.parseAllowingPunycode(Urls.authority(hop));
    } catch (Failure notAHostName) {
      return RequestCredentials.bearer(
          Optional.empty(), "No token can be set for a host of that name.");
    }
    // A helper may give one token for any host, so it is not asked about a stranger.
    boolean subdomain = hop.host().endsWith("." + first.host());
    return RequestCredentials.bearer(
        subdomain ? credentials.tokenFor(target) : credentials.statedTokenFor(target),
        HostTokenFinder.advice(target));
  }
}
