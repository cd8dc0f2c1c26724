package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.git.GitRefAdvertisement;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.HttpResponse;
import dev.tfbundle.net.Urls;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Reporter;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/**
 * Asks an HTTPS server for a public repository's refs with the request that git would make.
 * Starting git and its TLS library for each repository costs more than all the rest of a warm
 * build. Git is asked instead after any other answer than a plain list. Thread-safe.
 */
final class AnonymousGitRefLister {
  private static final Pattern PLAIN_URL = Pattern.compile("https://[^/@?#]+/[^?#]*");

  /** A TLS handshake costs more than waiting for a connection that is open. */
  private static final int CONNECTIONS = 4;

  private final Map<String, Semaphore> connectionsByHost = new ConcurrentHashMap<>();
  private final Http http;
  private final Reporter reporter;
  private final Set<String> leftToGit = ConcurrentHashMap.newKeySet();

  AnonymousGitRefLister(Http http, Reporter reporter) {
    this.http = http;
    this.reporter = reporter;
  }

  Optional<RemoteGitRefs> of(String url) {
    HttpUrl asked =
        PLAIN_URL.matcher(url).matches()
            ? HttpUrl.parse(url.replaceFirst("/+$", "") + "/info/refs?service=git-upload-pack")
            : null;
    if (asked == null) {
      return Optional.empty();
    }
    Semaphore connections =
        connectionsByHost.computeIfAbsent(
            Urls.authority(asked), unused -> new Semaphore(CONNECTIONS));
    connections.acquireUninterruptibly();
    try {
      return leftToGit.contains(Urls.authority(asked)) ? Optional.empty() : ask(asked);
    } finally {
      connections.release();
    }
  }

  private Optional<RemoteGitRefs> ask(HttpUrl asked) {
    try {
      HttpResponse reply = http.tryAnonymously(asked, Limits.DOCUMENT_BYTES);
      if (reply.status() == 200
          && GitRefAdvertisement.TYPE.equals(reply.headers().get("Content-Type"))) {
        return Optional.of(
            new RemoteGitRefs(GitRefAdvertisement.asListing(reply.body().toByteArray())));
      }
    } catch (IOException | Failure e) {
      reporter.trace("Git is asked for the refs of " + Urls.show(asked) + ": " + e.getMessage());
    }
    // A host with one private repository usually has more.
    leftToGit.add(Urls.authority(asked));
    return Optional.empty();
  }
}
