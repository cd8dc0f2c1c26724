package dev.tfbundle.site.run;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.site.git.GitInsteadOfRule;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.relock.OfflineBundle;
import dev.tfbundle.site.routes.BundleSite;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.site.server.ListenAddresses;
import dev.tfbundle.site.server.SiteServer;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.terraform.clientconfig.RedirectingCliConfig;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.ProviderAddress;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A bundle that is served on loopback for as long as this is open, and the set-up that leads a
 * command to it.
 */
public final class LoopbackSite implements Closeable {
  static final String HOST = "127.0.0.1";

  private final SiteServer server;
  private final BundleSite site;
  private final String url;
  private final OfflineBundle bundle;
  private final Reporter reporter;
  private final NotFoundRequestLog requests = new NotFoundRequestLog();

  private LoopbackSite(SiteServer server, BundleSite site, String url, Reporter reporter) {
    this.server = server;
    this.site = site;
    this.url = url;
    this.bundle = OfflineBundle.servedFrom(site.library());
    this.reporter = reporter;
  }

  public static LoopbackSite open(
      Path bundle,
      Verifier.Demands demands,
      SignatureVerifier signatureVerifier,
      ExternalNetworkSettings network,
      Reporter reporter)
      throws IOException {
    // Other users of this machine can reach the port, but cannot guess the path.
    String prefix = "/" + UUID.randomUUID();
    SiteServer server = SiteServer.listen(ListenAddresses.listening(HOST + ":0"), null);
    try {
      String url = "http://" + HOST + ":" + server.port() + prefix;
      BundleSite site =
          BundleSite.openForOneCommand(bundle, url, demands, signatureVerifier, network);
      LoopbackSite opened = new LoopbackSite(server, site, url, reporter);
      site.library().warnings().forEach(reporter::warn);
      site.warnings().forEach(reporter::note);
      server.start(
          prefix,
          (origin, method, path, query, body) -> site.answer(url, method, path, query, body),
          opened::log);
      return opened;
    } catch (IOException | Failure e) {
      server.close();
      throw e;
    }
  }

  public BundleSet library() {
    return site.library();
  }

  public OfflineBundle bundle() {
    return bundle;
  }

  public String url() {
    return url;
  }

  public ScanOptions options(Exclusions exclusions, Environment environment) {
    return bundle.options(exclusions, ScanSettings.NONE.withExternal(site.external()), environment);
  }

  /** Whether the site's own set-up sends {@code localterraform.com} to this host's modules. */
  public boolean answersFor(@Nullable Hostname genericHost) {
    return genericHost == null || modulesUrl(Hostname.GENERIC).equals(modulesUrl(genericHost));
  }

  /** Where the site answers for a host's modules, if it does. */
  Optional<String> modulesUrl(Hostname host) {
    return Optional.ofNullable(site.hosts().services().get(host))
        .map(services -> services.get("modules.v1"));
  }

  /** Whether the site answers for this host, and so hides all that the host itself has. */
  boolean hides(Hostname host) {
    return site.hosts().services().containsKey(host);
  }

  /**
   * The user's variables, with what sends Terraform and git here.
   *
   * @param command what will run, if that is in the user's own directories
   * @param blocker if given, nothing else can be downloaded, and no cache or mirror of the user's
   *     is used
   * @param adjust makes further changes to the CLI config
   */
  public CommandEnvironment variables(
      Environment user,
      Tool tool,
      @Nullable UserCommand command,
      @Nullable DownloadBlocker blocker,
      Consumer<RedirectingCliConfig> adjust)
      throws IOException {
    CommandEnvironment variables = new CommandEnvironment(user);
    List<Path> working =
        command == null
            ? List.of()
            : Stream.of(user.workingDirectory(), command.directory(user)).distinct().toList();
    RedirectingCliConfig config = RedirectingCliConfig.load(user, tool, working, reporter);
    if (blocker == null) {
      variables.bypassProxiesFor(HOST);
      bundledProviders().forEach(config::takeFromRegistry);
    } else {
      blocker.applyTo(variables, user);
      config.dropOwnSources();
    }
    List<GitInsteadOfRule> rules = site.gitRules();
    if (!rules.isEmpty()) {
      boolean isWrapper = command != null && command.tool().isEmpty();
      new GitRewriteSetup(rules, library().temporaryDirectory())
          .applyTo(
              variables,
              working.stream()
                  .flatMap(directory -> UserGitCheckoutFinder.near(directory, isWrapper).stream())
                  .distinct()
                  .toList());
    }
    site.hosts()
        .services()
        .forEach(
            (host, services) ->
                services.forEach(
                    (id, address) -> {
                      if (RedirectingCliConfig.REGISTRY_SERVICES.contains(id)) {
                        config.replace(host, id, address);
                      } else {
                        config.offer(host, id, address);
                      }
                    }));
    adjust.accept(config);
    requests.expectFromMirrors(config::hasMirrorFor);

    Path file = library().temporaryDirectory().resolve("cli.tfrc");
    FileOutput.write(file, config.render());
    variables.putAll(config.tokenVariables());
    // Behind a firewall that drops packets, the check for a newer release hangs.
    variables.putAll(Map.of("TF_CLI_CONFIG_FILE", file.toString(), "CHECKPOINT_DISABLE", "1"));
    return variables;
  }

  private Stream<ProviderAddress> bundledProviders() {
    return library().packages().stream()
        .filter(held -> !held.isFlat())
        .map(held -> held.id().product())
        .filter(ProviderAddress.class::isInstance)
        .map(ProviderAddress.class::cast)
        .filter(address -> !site.external().covers(address.toString()));
  }

  private void log(SiteServer.Exchange exchange) {
    reporter.trace(exchange.method() + " " + exchange.path() + " " + exchange.status());
    requests.note(exchange.path(), exchange.status());
    String problem = exchange.problem();
    if (exchange.status() >= 500 && problem != null) {
      reporter.warn(problem);
    }
  }

  /**
   * Stops the server, so that the last request has been logged, and returns what was asked for in
   * vain.
   */
  public NotFoundRequestLog finish() {
    server.close();
    return requests;
  }

  @Override
  public void close() throws IOException {
    try (site;
        bundle) {
      server.close();
    }
  }
}
