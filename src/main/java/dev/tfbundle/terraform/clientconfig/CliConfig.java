package dev.tfbundle.terraform.clientconfig;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The merged CLI config. Settings that do not bear on downloads are skipped. */
public final class CliConfig {
  private final Map<Hostname, Map<String, String>> services = new HashMap<>();
  private final Map<Hostname, String> tokens = new HashMap<>();
  private final Map<String, BodyItem> registryProtocols = new HashMap<>();
  private final List<BodyItem> ociCredentials = new ArrayList<>();
  private final Path directory;
  private @Nullable List<InstallationMethod> methods;
  private @Nullable BodyItem helper;

  private CliConfig(Path directory) {
    this.directory = directory;
  }

  public static CliConfig load(Environment environment, Tool tool, Reporter reporter) {
    CliConfigFileFinder found = CliConfigFileFinder.find(environment, tool, reporter);
    CliConfig config = new CliConfig(found.directory());
    for (Path file : found.files()) {
      HclReader.parse(SourceFile.readConfidential(file), HclDialect.CLI_CONFIG)
          .items()
          .forEach(item -> config.read(item, tool));
    }
    return config;
  }

  private void read(BodyItem item, Tool tool) {
    switch (item.key()) {
      case "host" -> item.children().forEach(this::readHost);
      case "credentials" -> item.children().forEach(this::readCredentials);
      case "credentials_helper" -> item.children().forEach(named -> helper = named);
      case "registry_protocols" ->
          item.children().forEach(setting -> registryProtocols.put(setting.key(), setting));
      case "oci_credentials" -> ociCredentials.addAll(item.children());
      case "provider_installation" -> readMethods(item, tool);
      default -> {}
    }
  }

  private void readCredentials(BodyItem host) {
    host.child("token")
        .ifPresent(token -> tokens.put(hostname(host), SecretMasker.register(token.string())));
  }

  private void readMethods(BodyItem block, Tool tool) {
    if (methods != null) {
      throw block.at().error("Only one provider_installation block is allowed.");
    }
    methods = new ArrayList<>();
    for (BodyItem method : block.children()) {
      if (!method.key().equals("dev_overrides")) {
        for (Expr.Body body : method.bodies()) {
          methods.add(
              InstallationMethod.parse(new BodyItem(method.at(), method.key(), body), tool));
        }
      }
    }
  }

  private void readHost(BodyItem host) {
    Map<String, String> urls = new HashMap<>();
    for (BodyItem block : host.children("services")) {
      // Some services, such as login.v1, are objects.
      block.children().stream()
          .filter(service -> service.value() instanceof Expr.Literal)
          .forEach(
              service -> urls.put(service.key(), SecretMasker.registerPathOf(service.string())));
    }
    services.put(hostname(host), urls);
  }

  static Hostname hostname(BodyItem label) {
    return label.at().locate(() -> Hostname.parseAllowingPunycode(label.key()));
  }

  /** The services of a {@code host} block, which replaces discovery. */
  public Optional<Map<String, String>> services(Hostname host) {
    return Optional.ofNullable(services.get(host));
  }

  /** With no {@code provider_installation} block, every provider comes from its registry. */
  public List<InstallationMethod> installationMethods() {
    return methods != null
        ? methods
        : List.of(InstallationMethod.forEverything(InstallationMethod.Kind.DIRECT, ""));
  }

  /** A setting of OpenTofu's {@code registry_protocols} block. */
  public Optional<String> registryProtocol(String name) {
    return Optional.ofNullable(registryProtocols.get(name)).map(BodyItem::string);
  }

  Optional<String> token(Hostname host) {
    return Optional.ofNullable(tokens.get(host));
  }

  Optional<BodyItem> helper() {
    return Optional.ofNullable(helper);
  }

  Path directory() {
    return directory;
  }

  /** OpenTofu's {@code oci_credentials} blocks, each under the address that it is for. */
  public List<BodyItem> ociCredentials() {
    return List.copyOf(ociCredentials);
  }
}
