package dev.tfbundle.site.routes;

import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.git.GitInsteadOfRule;
import dev.tfbundle.site.git.ServedGitRepositories;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.model.Hostname;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Some bundles, opened to stand in for the internet at one URL. Thread-safe. */
public final class BundleSite implements Closeable {
  private final BundleSet library;
  private final String url;
  private final ServedGitRepositories git;
  private final Routes routes;
  private final ExternalPrefixes external;
  private final List<ExternalRegistryRedirect> redirects;

  private BundleSite(
      BundleSet library,
      String url,
      EphemeralSigningKey siteKey,
      ExternalNetworkSettings network,
      boolean listsPackages) {
    this.library = library;
    this.url = url;
    ExternalPrefixes recorded = ExternalPrefixes.NONE;
    for (Manifest manifest : library.manifests().values()) {
      recorded = recorded.followedBy(manifest);
    }
    this.external = recorded.and(network.external());
    CliConfigHostBlocks hosts = CliConfigHostBlocks.of(library, external, url);
    this.git = new ServedGitRepositories(library, external);
    this.routes = new Routes(library, hosts, git, url, siteKey, listsPackages);
    this.redirects =
        ExternalRegistryRedirect.of(library, hosts.services().keySet(), external, network);
  }

  /** {@code url} is where clients reach the site, with no final slash. */
  public static BundleSite open(
      List<Path> bundles,
      String url,
      Verifier.Demands demands,
      SignatureVerifier signatureVerifier,
      EphemeralSigningKey siteKey,
      ExternalNetworkSettings network)
      throws IOException {
    return of(BundleSet.open(bundles, demands, signatureVerifier), url, siteKey, network, true);
  }

  /**
   * For one command on this machine. Terraform reads no list of the other platforms' packages, so
   * it does not wait for their checks.
   */
  public static BundleSite openForOneCommand(
      Path bundle,
      String url,
      Verifier.Demands demands,
      SignatureVerifier signatureVerifier,
      ExternalNetworkSettings network)
      throws IOException {
    BundleSet library = BundleSet.open(List.of(bundle), demands, signatureVerifier);
    return of(
        library,
        url,
        new EphemeralSigningKey(),
        network,
        library.wholeManifest().tool() == Tool.OPENTOFU);
  }

  private static BundleSite of(
      BundleSet library,
      String url,
      EphemeralSigningKey siteKey,
      ExternalNetworkSettings network,
      boolean listsPackages)
      throws IOException {
    try {
      return new BundleSite(library, url, siteKey, network, listsPackages);
    } catch (Failure failure) {
      library.close();
      throw failure;
    }
  }

  /**
   * {@code path} is decoded, and has no leading slash. Links in the answer start from {@code base}.
   */
  public Optional<RouteResource> answer(
      String base, String method, String path, String query, byte[] body) {
    if (path.startsWith("git/")) {
      return git.answer(method, path, query, body);
    }
    return method.equals("POST")
        ? Optional.empty()
        : redirects.stream()
            .flatMap(redirect -> redirect.answer(path).stream())
            .findFirst()
            .or(() -> routes.find(path, base));
  }

  public ExternalPrefixes external() {
    return external;
  }

  /** Those whose target is known. */
  public List<ExternalRegistryRedirect> redirects() {
    return redirects.stream().filter(redirect -> !redirect.target().isEmpty()).toList();
  }

  public BundleSet library() {
    return library;
  }

  public CliConfigHostBlocks hosts() {
    return routes.hosts();
  }

  /** The rules that send git to this site. */
  public List<GitInsteadOfRule> gitRules() {
    return git.rules(url);
  }

  /** What the site cannot serve as its origin did, for start-up to say. */
  public List<String> warnings() {
    Set<Hostname> reachable =
        redirects().stream().map(ExternalRegistryRedirect::host).collect(Collectors.toSet());
    List<String> unknown =
        redirects.stream()
            .filter(redirect -> !reachable.contains(redirect.host()))
            .map(ExternalRegistryRedirect::whyUnknown)
            .distinct()
            .toList();
    return Stream.of(routes.warnings(), git.warnings(), unknown).flatMap(List::stream).toList();
  }

  @Override
  public void close() throws IOException {
    library.close();
  }

  /** Every route that a static host can answer, by its path. */
  public Map<String, RouteResource> staticRoutes() {
    Map<String, RouteResource> all = new TreeMap<>(routes.all());
    all.putAll(git.staticRoutes());
    return all;
  }
}
