package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.RequestCredentials;
import dev.tfbundle.net.ServiceDiscovery;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.LooseVersion;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import okhttp3.HttpUrl;

/** The module registry protocol. */
public final class ModuleRegistryClient {
  private static final int NEWEST_SHOWN = 5;
  private static final String HOSTED = "use_registry_credentials";

  private final Http http;
  private final ServiceDiscovery discovery;
  private final MetadataCache memory;
  private final Memo<String, List<LooseVersion>> listings = new Memo<>();

  public ModuleRegistryClient(Http http, ServiceDiscovery discovery, MetadataCache memory) {
    this.http = http;
    this.discovery = discovery;
    this.memory = memory;
  }

  /** The versions that the constraints select, the newest first. There is at least one. */
  List<String> matching(ModuleSource.Registered module, LooseConstraints constraints) {
    List<LooseVersion> versions = listing(module);
    List<String> matching =
        versions.stream()
            .filter(constraints::selects)
            .map(LooseVersion::normalised)
            .distinct()
            .toList();
    if (matching.isEmpty()) {
      throw new NotFoundFailure(
          "No version of "
              + module.address()
              + " matches \""
              + constraints
              + "\". The newest are: "
              + MessageText.list(versions.stream().limit(NEWEST_SHOWN).toList())
              + ".");
    }
    return matching;
  }

  /** Whether the constraints select any version. They are neither sent nor quoted. */
  boolean lists(ModuleSource.Registered module, LooseConstraints constraints) {
    return listing(module).stream().anyMatch(constraints::selects);
  }

  private List<LooseVersion> listing(ModuleSource.Registered module) {
    return listings.get(
        module.address(),
        () ->
            versions(module).stream()
                .flatMap(text -> LooseVersion.tryParse(text).stream())
                .sorted(Comparator.reverseOrder())
                .toList());
  }

  private List<String> versions(ModuleSource.Registered module) {
    Optional<List<String>> versions =
        memory.through(
            "module versions " + module.address(),
            "The list of versions of " + module.address(),
            () -> call(module, "versions").map(ModuleRegistryClient::versionsIn),
            list -> list,
            json -> json.list(Json::string));
    if (versions.isEmpty()) {
      throw new NotFoundFailure(
          "There is no module "
              + module.address()
              + " in its registry. A private registry may also hide it until you supply a token.");
    }
    return versions.get();
  }

  private static List<String> versionsIn(HttpResponse reply) {
    List<Json> modules = reply.json().get("modules").list();
    return modules.isEmpty()
        ? List.of()
        : modules.get(0).get("versions").list(entry -> entry.get("version").string());
  }

  /** Where the registry says that a version's package is. */
  ModuleLocation locate(ModuleSource.Registered module, String version) {
    HttpResponse reply = call(module, version, "download").orElse(null);
    if (reply == null) {
      throw new Failure(
          "The registry has no download for " + module.address() + " " + version + ".");
    }
    // Terraform's registries answer in a header, and OpenTofu's in the body.
    String header = reply.headers().get("X-Terraform-Get");
    boolean hasBody =
        header == null ? reply.body().size() > 0 : reply.body().utf8().contains(HOSTED);
    Json body = hasBody ? reply.json() : Json.parse("{}", "The reply");
    boolean hosted = body.get(HOSTED).isPresent();
    String location =
        header != null && !hosted ? header : body.get("location").optionalString().orElse(null);
    if (location == null) {
      throw new Failure(Urls.show(reply.url()) + " does not say where the module is.");
    }
    if (!hosted) {
      return new ModuleLocation.Source(ModuleLocationParser.target(reply.url(), location));
    }
    RequestCredentials anonymous =
        RequestCredentials.bearer(
            Optional.empty(), "The registry says that this download needs none.");
    return new ModuleLocation.Hosted(
        Urls.resolve(reply.url(), location),
        body.get(HOSTED).isTrue() ? discovery.access(module.host()) : anonymous);
  }

  private Optional<HttpResponse> call(ModuleSource.Registered module, Object... path) {
    HttpUrl service = discovery.service(module.host(), "modules.v1");
    HttpUrl base = Urls.append(service, module.namespace(), module.name(), module.system());
    return http.find(
        Urls.append(base, path), discovery.access(module.host()), Limits.DOCUMENT_BYTES);
  }
}
