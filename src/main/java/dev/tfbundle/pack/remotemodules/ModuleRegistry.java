package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.net.Reply;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.services.Services;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.LooseVersion;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import okhttp3.HttpUrl;

/** The module registry protocol. */
final class ModuleRegistry {
  private final Services services;
  private final Memo<String, List<String>> listings = new Memo<>();

  ModuleRegistry(Services services) {
    this.services = services;
  }

  /** The newest version that the call allows, or else the pinned one if it still does. */
  String choose(
      ModuleSource.Registered module, LooseConstraints constraints, Optional<String> pinned) {
    List<LooseVersion> versions =
        listings.get(module.address(), () -> versions(module)).stream()
            .flatMap(text -> LooseVersion.tryParse(text).stream())
            .sorted(Comparator.reverseOrder())
            .toList();
    return pinned
        .or(
            () ->
                versions.stream()
                    .filter(constraints::selects)
                    .findFirst()
                    .map(LooseVersion::normalised))
        .orElseThrow(
            () ->
                new Failure(
                    "No version of "
                        + module.address()
                        + " matches \""
                        + constraints
                        + "\". The newest are: "
                        + Words.list(versions.stream().limit(5).toList())
                        + "."));
  }

  private List<String> versions(ModuleSource.Registered module) {
    Supplier<Optional<List<String>>> ask =
        () ->
            call(module, "versions")
                .map(
                    reply ->
                        reply.json().get("modules").list().stream()
                            .limit(1)
                            .flatMap(first -> first.get("versions").list().stream())
                            .map(version -> version.get("version").string())
                            .toList());
    return services
        .memory()
        .through(
            "module versions " + module.address(),
            "The list of versions of " + module.address(),
            ask,
            list -> list,
            json -> json.list(Json::string))
        .orElseThrow(
            () ->
                new Failure(
                    "There is no module "
                        + module.address()
                        + " in its registry. A private registry may also hide it until you supply a"
                        + " token."));
  }

  /** Where the registry says that a version's package is. */
  ModuleSource.Remote locate(ModuleSource.Registered module, String version) {
    Reply reply =
        call(module, version, "download")
            .orElseThrow(
                () ->
                    new Failure(
                        "The registry has no download for "
                            + module.address()
                            + " "
                            + version
                            + "."));
    // Terraform's registries answer in a header, and OpenTofu's in the body.
    String location =
        Optional.ofNullable(reply.headers().get("X-Terraform-Get"))
            .or(
                () ->
                    reply.body().size() == 0
                        ? Optional.empty()
                        : reply.json().get("location").optionalString())
            .orElseThrow(
                () -> new Failure(Urls.show(reply.url()) + " does not say where the module is."));
    return Pointers.target(reply.url(), location);
  }

  private Optional<Reply> call(ModuleSource.Registered module, Object... path) {
    HttpUrl base =
        Urls.append(
            services.discovery().service(module.host(), "modules.v1"),
            module.namespace(),
            module.name(),
            module.system());
    return services
        .http()
        .find(
            Urls.append(base, path),
            services.discovery().access(module.host()),
            Limits.DOCUMENT_BYTES);
  }
}
