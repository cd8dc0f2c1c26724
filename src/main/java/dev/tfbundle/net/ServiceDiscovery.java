package dev.tfbundle.net;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.clientconfig.CliConfig;
import dev.tfbundle.terraform.clientconfig.HostTokenFinder;
import dev.tfbundle.terraform.model.Hostname;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import okhttp3.HttpUrl;

/** Finds a host's registry services, and says how to authenticate to them. */
public final class ServiceDiscovery {
  private record ServiceLinks(HttpUrl base, Map<String, String> links, String whyMissing) {}

  private final Http http;
  private final CliConfig config;
  private final HostTokenFinder credentials;
  private final Memo<Hostname, ServiceLinks> discovered = new Memo<>();

  private final Map<Hostname, ServiceLinks> asked = new ConcurrentHashMap<>();

  public ServiceDiscovery(Http http, CliConfig config, HostTokenFinder credentials) {
    this.http = http;
    this.config = config;
    this.credentials = credentials;
  }

  public RequestCredentials access(Hostname host) {
    return RequestCredentials.tokenOf(host, credentials);
  }

  /** The base URL of a service such as {@code providers.v1}. */
  public HttpUrl service(Hostname host, String id) {
    ServiceLinks services = discovered.get(host, () -> discover(host));
    asked.put(host, services);
    String link = services.links.get(id);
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

  /** All the services of a host that this run has had reason to ask. It makes no request. */
  public Optional<Map<String, HttpUrl>> known(Hostname host) {
    ServiceLinks services = asked.get(host);
    if (services == null) {
      return Optional.empty();
    }
    Map<String, HttpUrl> urls = new TreeMap<>();
    services.links.forEach(
        (id, link) ->
            Optional.ofNullable(services.base.resolve(link)).ifPresent(url -> urls.put(id, url)));
    return Optional.of(urls);
  }

  private ServiceLinks discover(Hostname host) {
    HttpUrl url = Urls.parse("https://" + host.ascii() + "/.well-known/terraform.json");
    Optional<Map<String, String>> configured = config.services(host);
    if (configured.isPresent()) {
      return new ServiceLinks(
          url, configured.get(), "Its host block in your CLI config does not list it.");
    }
    try {
      HttpResponse reply = http.get(url, access(host), Limits.SIGNING_FILE_BYTES);
      Map<String, String> links = new TreeMap<>();
      for (Map.Entry<String, Json> service : reply.json().members().entrySet()) {
        // Some services, such as login.v1, are objects.
        if (service.getValue().isString() && !service.getValue().string().isEmpty()) {
          links.put(service.getKey(), service.getValue().string());
        }
      }
      return new ServiceLinks(reply.url(), links, Urls.show(reply.url()) + " does not list it.");
    } catch (HttpStatusFailure refusal) {
      if (refusal.status() != 404) {
        throw refusal;
      }
      return new ServiceLinks(url, Map.of(), refusal.problems().get(0));
    }
  }
}
