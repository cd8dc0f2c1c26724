package dev.tfbundle.site.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.estate.sources.TerragruntDefaultRegistry;
import dev.tfbundle.site.git.ServedGitRepositories;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.BundledPackage;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.site.page.SiteHomePage;
import dev.tfbundle.support.UrlPaths;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Every path that a site answers, with no leading slash and no escapes. It never changes. */
public final class Routes {
  private static final String CLI_CONFIG_HEADING =
      """
      # Save as ~/.terraform.d/bundle.tfrc (on Windows, in %APPDATA%\\terraform.d).
      # Save it again when the server gains a registry host, or moves.
      """;

  private static final String NO_UPDATE_CHECK =
      "\n# The check for a newer release hangs behind a firewall.\ndisable_checkpoint = true\n";

  private final BundleSet library;
  private final CliConfigHostBlocks hosts;
  private final RouteTable routes = new RouteTable();
  private final CaseInsensitiveModulePaths spellings;

  /** {@code url} is where clients reach the site, with no final slash. */
  Routes(
      BundleSet library,
      CliConfigHostBlocks hosts,
      ServedGitRepositories git,
      String url,
      EphemeralSigningKey siteKey,
      boolean listsPackages) {
    this.library = library;
    this.hosts = hosts;
    new ProviderRoutes(routes, siteKey, listsPackages).add(library.packages());
    new ModuleRoutes(routes, library).add();
    this.spellings = new CaseInsensitiveModulePaths(routes.files().keySet());
    new CoreRoutes(routes.files(), siteKey).add(library.packages());
    addDiscovery(url);
    routes.put("client/cli.tfrc", text(CLI_CONFIG_HEADING + NO_UPDATE_CHECK + hosts.render()));
    routes.put("client/gitconfig", text(git.config(url)));
    routes.put(
        "index.html",
        RouteResource.index(
            RouteResource.HTML,
            () ->
                VerifiedContent.of(
                    SiteHomePage.render(library, url, ServedGitRepositories::whyNotServable)
                        .getBytes(UTF_8))));
    routes.put("healthz", RouteResource.index(RouteResource.TEXT, this::health));
  }

  /**
   * For Terragrunt, which ignores {@code host} blocks and can be told a default registry instead.
   */
  private void addDiscovery(String url) {
    String modules =
        "modules/" + TerragruntDefaultRegistry.of(library.manifests().values()).ascii() + "/";
    String prefix = url.replaceFirst("^[^/]*//[^/]*", "");
    routes.putLinking(
        ".well-known/terraform.json",
        path -> prefix + "/" + UrlPaths.escape(path),
        links -> RouteResource.jsonIndex(Map.of("modules.v1", links.to(modules))));
  }

  private VerifiedContent health() {
    library.checkHealth();
    return VerifiedContent.of("ok\n".getBytes(UTF_8));
  }

  private static RouteResource text(String content) {
    return RouteResource.index(
        RouteResource.TEXT, () -> VerifiedContent.of(content.getBytes(UTF_8)));
  }

  public BundleSet library() {
    return library;
  }

  public CliConfigHostBlocks hosts() {
    return hosts;
  }

  public Map<String, RouteResource> all() {
    return Collections.unmodifiableMap(routes.files());
  }

  /** A directory, with or without its final slash, stands for its index. */
  public Optional<RouteResource> find(String path, String base) {
    String directory = path.isEmpty() || path.endsWith("/") ? path : path + "/";
    return Stream.of(
            spellings.canonicalPath(path), directory + "index.html", directory + "index.json")
        .flatMap(each -> routes.find(each, base).stream())
        .findFirst();
  }

  /** What the site cannot serve as its origin did, for start-up to say. */
  public List<String> warnings() {
    return new SiteWarnings(library, hosts).list();
  }

  /** Files, and then indexes, each after all that it names. */
  public static List<String> inPublishingOrder(Map<String, RouteResource> resources) {
    Comparator<String> order =
        Comparator.<String, Boolean>comparing(path -> requireNonNull(resources.get(path)).isIndex())
            .thenComparing(path -> -path.split("/", -1).length)
            .thenComparing(Routes::isTopIndex)
            .thenComparing(Comparator.naturalOrder());
    return resources.keySet().stream().sorted(order).toList();
  }

  /** Whether an index may name others in its own directory. */
  public static boolean isTopIndex(String path) {
    return path.matches("(.*/)?(index|api)\\.\\w+");
  }

  /** The network mirror and core's releases, which any file host can serve. */
  public static Map<String, RouteResource> needingNoRule(Collection<BundledPackage> packages) {
    RouteTable table = new RouteTable();
    EphemeralSigningKey siteKey = new EphemeralSigningKey();
    new ProviderRoutes(table, siteKey, false).add(packages);
    Map<String, RouteResource> routes = table.files();
    new CoreRoutes(routes, siteKey).add(packages);
    routes.keySet().removeIf(path -> path.startsWith("providers/"));
    return routes;
  }

  /**
   * Whether a path is a provider version's checksum list or its signature. Only its download
   * document names one.
   */
  public static boolean isProviderChecksumFile(String path) {
    return path.matches("(?s)providers/.*\\.SHA256SUMS(\\.sig)?");
  }
}
