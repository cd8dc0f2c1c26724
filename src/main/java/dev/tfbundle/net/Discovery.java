package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.clientconfig.ClientConfig;
import dev.tfbundle.terraform.clientconfig.Credentials;
import dev.tfbundle.terraform.model.Hostname;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import okhttp3.HttpUrl;

/** Finds a host's registry services, and says how to authenticate to them. */
public final class Discovery {
  private record ServiceLinks(
      HttpUrl base, Function<String, Optional<String>> links, String whyMissing) {}

  private final Http http;
  private final ClientConfig config;
  private final Credentials credentials;
  private final Memo<Hostname, ServiceLinks> discovered = new Memo<>();

  public Discovery(Http http, ClientConfig config, Credentials credentials) {
    this.http = http;
    this.config = config;
    this.credentials = credentials;
  }

  public Access access(Hostname host) {
    return Access.tokenOf(host, credentials);
  }

  /** The base URL of a service such as {@code providers.v1}. */
  public HttpUrl service(Hostname host, String id) {
    ServiceLinks services = discovered.get(host, () -> discover(host));
    String link = services.links.apply(id).orElse(null);
    if (link == null) {
      throw new Failure(
          "The host "
              + host
              + " does not offer the registry service "
              + id
              + ". "
              + services.whyMissing
              + " Check the address; an in-house provider belongs in the -plugin-dir directory.");
    }
    HttpUrl url = Urls.resolve(services.base, link);
    if (!url.username().isEmpty() || !url.password().isEmpty()) {
      throw new Failure(
          "The "
              + id
              + " URL of "
              + host
              + " holds a user name or password, which is not allowed.");
    }
    return url;
  }

  private ServiceLinks discover(Hostname host) {
    HttpUrl url = Urls.parse("https://" + host.ascii() + "/.well-known/terraform.json");
    Optional<Map<String, String>> configured = config.services(host);
    if (configured.isPresent()) {
      return new ServiceLinks(
          url,
          id -> Optional.ofNullable(configured.get().get(id)),
          "Its host block in your CLI config does not list it.");
    }
    try {
      Reply reply = http.get(url, access(host), Limits.SIGNING_FILE_BYTES);
      Json document = reply.json();
      return new ServiceLinks(
          reply.url(),
          id -> document.entry(id).optionalString(),
          Urls.show(reply.url()) + " does not list it.");
    } catch (StatusFailure refusal) {
      if (refusal.status() != 404) {
        throw refusal;
      }
      return new ServiceLinks(url, id -> Optional.empty(), refusal.problems().get(0));
    }
  }
}
