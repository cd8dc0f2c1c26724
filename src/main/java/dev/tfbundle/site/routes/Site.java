package dev.tfbundle.site.routes;

import dev.tfbundle.site.git.GitRepositories;
import dev.tfbundle.site.library.Library;
import dev.tfbundle.site.library.Resource;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.terraform.trust.Authenticator;
import dev.tfbundle.terraform.trust.PassingKey;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Some bundles, opened to stand in for the internet at one URL. Thread-safe. */
public final class Site implements Closeable {
  private final Library library;
  private final String url;
  private final GitRepositories git;
  private final Routes routes;

  private Site(Library library, String url, PassingKey siteKey) {
    this.library = library;
    this.url = url;
    this.git = new GitRepositories(library);
    this.routes = new Routes(library, git, url, siteKey);
  }

  /** {@code url} is where clients reach the site, with no final slash. */
  public static Site open(
      List<Path> bundles,
      String url,
      Verifier.Demands demands,
      Authenticator authenticator,
      PassingKey siteKey)
      throws IOException {
    Library library = Library.open(bundles, demands, authenticator);
    try {
      return new Site(library, url, siteKey);
    } catch (Failure failure) {
      library.close();
      throw failure;
    }
  }

  /**
   * {@code path} is decoded, and has no leading slash. Links in the answer start from {@code base}.
   */
  public Optional<Resource> answer(
      String base, String method, String path, String query, byte[] body) {
    if (path.startsWith("git/")) {
      return git.answer(method, path, query, body);
    }
    return method.equals("POST") ? Optional.empty() : routes.find(path, base);
  }

  public Library library() {
    return library;
  }

  public HostOverrides hosts() {
    return routes.hosts();
  }

  /** The keys and values that send git to this site. */
  public List<Map.Entry<String, String>> gitSettings() {
    return git.settings(url);
  }

  /** What the site cannot serve as its origin did, for start-up to say. */
  public List<String> remarks() {
    return Stream.concat(routes.remarks().stream(), git.remarks().stream()).toList();
  }

  @Override
  public void close() throws IOException {
    library.close();
  }

  /** Every route that a static host can answer, by its path. */
  public Map<String, Resource> staticRoutes() {
    Map<String, Resource> all = new TreeMap<>(routes.all());
    all.putAll(git.staticRoutes());
    return all;
  }
}
