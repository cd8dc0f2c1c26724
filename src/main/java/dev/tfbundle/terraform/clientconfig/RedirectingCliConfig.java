package dev.tfbundle.terraform.clientconfig;

import static java.util.stream.Collectors.joining;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.HclStrings;
import dev.tfbundle.terraform.hcl.SourceFile;
import dev.tfbundle.terraform.hcl.parsing.HclDialect;
import dev.tfbundle.terraform.hcl.parsing.HclReader;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The user's CLI config as one file, with some hosts' services replaced and some providers taken
 * from their registries alone. Its tokens are kept out of the text, to travel as variables.
 */
public final class RedirectingCliConfig {
  public static final Set<String> REGISTRY_SERVICES = Set.of("providers.v1", "modules.v1");

  private final Map<String, BodyItem> settings = new LinkedHashMap<>();
  private final SortedMap<Hostname, Map<String, String>> hosts = new TreeMap<>();
  private final SortedMap<Hostname, String> tokens = new TreeMap<>();
  private final SortedSet<ProviderAddress> fromRegistry = new TreeSet<>();
  private UserProviderSources sources = UserProviderSources.none();
  private @Nullable BodyItem helper;

  private RedirectingCliConfig() {}

  /** {@code working} has the directories that the tool may be started in. */
  public static RedirectingCliConfig load(
      Environment environment, Tool tool, Collection<Path> working, Reporter reporter) {
    RedirectingCliConfig config = new RedirectingCliConfig();
    CliConfigFileFinder found = CliConfigFileFinder.find(environment, tool, reporter);
    config.sources =
        UserProviderSources.implied(
            ImpliedMirrors.find(environment, tool, found.directory(), working));
    for (Path file : found.files()) {
      for (BodyItem item :
          HclReader.parse(SourceFile.readConfidential(file), HclDialect.CLI_CONFIG).items()) {
        config.read(item, tool, reporter);
      }
    }
    // A variable beats a file, however it spells the host.
    config
        .tokens
        .keySet()
        .removeIf(host -> HostTokenFinder.fromEnvironment(environment, host).isPresent());
    return config;
  }

  private void read(BodyItem item, Tool tool, Reporter reporter) {
    switch (item.key()) {
      case "host" -> item.children().forEach(this::readHost);
      case "credentials" -> item.children().forEach(this::readCredentials);
      case "credentials_helper" -> item.children().forEach(named -> helper = named);
      case "provider_installation" -> sources = UserProviderSources.stated(item, tool);
      case "oci_credentials" ->
          reporter.warn(
              "The oci_credentials block at "
                  + item.at()
                  + " does not apply here, since its secrets would have to be written to a file.");
      default -> settings.putIfAbsent(item.key(), item);
    }
  }

  private void readHost(BodyItem host) {
    Map<String, String> services = new TreeMap<>();
    for (BodyItem block : host.children("services")) {
      block.children().forEach(service -> services.put(service.key(), spell(service.value())));
    }
    hosts.put(CliConfig.hostname(host), services);
  }

  private void readCredentials(BodyItem host) {
    host.child("token")
        .ifPresent(
            token -> tokens.put(CliConfig.hostname(host), SecretMasker.register(token.string())));
  }

  /**
   * Drops the plugin cache, the mirrors, the development overrides, and every registry that the
   * user's config points elsewhere.
   */
  public void dropOwnSources() {
    settings.remove("plugin_cache_dir");
    sources = UserProviderSources.none();
    hosts.values().forEach(services -> services.keySet().removeAll(REGISTRY_SERVICES));
    hosts.values().removeIf(Map::isEmpty);
  }

  /** A version that this directory holds is taken from it, and not from its registry. */
  public void addFilesystemMirror(Path directory) {
    sources.addFirst(
        InstallationMethod.forEverything(
            InstallationMethod.Kind.FILESYSTEM_MIRROR, directory.toString()));
  }

  /** Takes this provider from its registry, and from no mirror. */
  public void takeFromRegistry(ProviderAddress address) {
    fromRegistry.add(address);
  }

  /** Whether a mirror of the user's may supply this provider. */
  public boolean hasMirrorFor(ProviderAddress address) {
    return !fromRegistry.contains(address) && sources.hasMirrorFor(address);
  }

  /** Sets a service's URL, whatever the user's config says. */
  public void replace(Hostname host, String service, String url) {
    hosts.computeIfAbsent(host, unused -> new TreeMap<>()).put(service, HclStrings.quote(url));
  }

  public void drop(Hostname host) {
    hosts.remove(host);
  }

  /** Sets a service's URL, unless the user's config has one. */
  public void offer(Hostname host, String service, String url) {
    hosts
        .computeIfAbsent(host, unused -> new TreeMap<>())
        .putIfAbsent(service, HclStrings.quote(url));
  }

  /** The {@code TF_TOKEN_} variables that stand for the files' credentials. */
  public Map<String, String> tokenVariables() {
    Map<String, String> variables = new TreeMap<>();
    tokens.forEach((host, token) -> variables.put(HostTokenFinder.variableFor(host), token));
    return variables;
  }

  /** The hosts whose variable has a port's colon in its name, which some shells do not pass on. */
  public List<Hostname> hostsWithFragileTokens() {
    return tokens.keySet().stream().filter(host -> host.ascii().contains(":")).toList();
  }

  public String render() {
    StringBuilder text = new StringBuilder();
    for (BodyItem setting : settings.values()) {
      text.append(
          HclStrings.quote(setting.key())
              + (setting.value() instanceof Expr.Body ? " " : " = ")
              + spell(setting.value())
              + "\n");
    }
    if (helper != null) {
      text.append(
          "credentials_helper "
              + HclStrings.quote(helper.key())
              + " "
              + spell(helper.children())
              + "\n");
    }
    for (Map.Entry<Hostname, Map<String, String>> host : hosts.entrySet()) {
      text.append("host " + HclStrings.quote(host.getKey().toString()) + " {\nservices = {\n");
      host.getValue()
          .forEach((id, value) -> text.append(HclStrings.quote(id) + " = " + value + "\n"));
      text.append("}\n}\n");
    }
    return text + sources.render(fromRegistry);
  }

  static String spell(List<BodyItem> items) {
    return items.stream().map(RedirectingCliConfig::spell).collect(joining("", "{\n", "}"));
  }

  static String spell(BodyItem item) {
    return HclStrings.quote(item.key()) + " = " + spell(item.value()) + "\n";
  }

  private static String spell(Expr value) {
    if (value instanceof Expr.Body body) {
      return spell(body.items());
    }
    if (value instanceof Expr.Tuple list) {
      return list.items().stream()
          .map(RedirectingCliConfig::spell)
          .collect(joining(", ", "[", "]"));
    }
    if (value instanceof Expr.Literal literal && literal.kind() != Expr.Kind.STRING) {
      return literal.isNull() ? HclStrings.quote("") : literal.text();
    }
    return HclStrings.quote(value.string("setting"));
  }
}
