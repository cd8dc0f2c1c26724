package dev.tfbundle.site.server;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.site.routes.BundleSite;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;

/** Answers from the bundles as they are now. A request ends on the site that it began on. */
public final class ReloadingSite implements SiteServer.Answers, Closeable {
  private static final Duration RETRY = Duration.ofSeconds(2);

  private final List<Path> bundles;
  private final Opener opener;
  private final Reporter reporter;
  private Shared current;
  private List<Object> opened;
  private List<Object> refused = List.of();
  private long refusedAt;

  /** Opens the bundles afresh. */
  public interface Opener {
    BundleSite open() throws IOException;
  }

  public ReloadingSite(List<Path> bundles, Opener opener, Reporter reporter) throws IOException {
    this.bundles = bundles;
    this.opener = opener;
    this.reporter = reporter;
    this.opened = stamps();
    this.current = new Shared(opener.open(), new AtomicInteger(1));
  }

  public synchronized List<String> warnings() {
    return Stream.concat(
            current.site.library().warnings().stream(), current.site.warnings().stream())
        .toList();
  }

  @Override
  public Optional<RouteResource> answer(
      String origin, String method, String path, String query, byte[] body) {
    Shared shared = acquireCurrent();
    Optional<RouteResource> found = Optional.empty();
    try {
      found = shared.site.answer(origin, method, path, query, body);
      return found.map(
          resource ->
              new RouteResource(
                  resource.contentType(),
                  resource.headers(),
                  resource.isIndex(),
                  () -> open(resource, shared)));
    } finally {
      if (found.isEmpty()) {
        release(shared);
      }
    }
  }

  private VerifiedContent open(RouteResource resource, Shared shared) throws IOException {
    try {
      VerifiedContent body = resource.open();
      return new VerifiedContent(
          body.bytes(),
          body.sha256(),
          () -> {
            try {
              body.close();
            } finally {
              release(shared);
            }
          });
    } catch (IOException | RuntimeException e) {
      release(shared);
      throw e;
    }
  }

  private synchronized Shared acquireCurrent() {
    List<Object> stamps = stamps();
    boolean justRefused = stamps.equals(refused) && System.nanoTime() - refusedAt < RETRY.toNanos();
    if (!stamps.equals(opened) && !justRefused) {
      reopen(stamps);
    }
    current.users.incrementAndGet();
    return current;
  }

  private void reopen(List<Object> stamps) {
    Shared old = current;
    try {
      current = new Shared(opener.open(), new AtomicInteger(1));
    } catch (IOException | Failure e) {
      refused = stamps;
      refusedAt = System.nanoTime();
      reporter.warn(
          "The bundles have changed and do not open, so the server keeps serving the earlier ones: "
              + (e instanceof IOException io ? Failure.reason(io) : e.getMessage()));
      return;
    }
    opened = stamps;
    release(old);
    reporter.note("The bundles have changed, and the server now serves what they hold.");
    warnings().forEach(reporter::warn);
  }

  private List<Object> stamps() {
    return bundles.stream()
        .map(bundle -> Files.isDirectory(bundle) ? bundle.resolve(Manifest.NAME) : bundle)
        .map(Disk::stamp)
        .toList();
  }

  private void release(Shared shared) {
    try {
      if (shared.users.decrementAndGet() == 0) {
        shared.site.close();
      }
    } catch (IOException e) {
      reporter.warn("Cannot close a bundle: " + Failure.reason(e));
    }
  }

  @Override
  public synchronized void close() {
    release(current);
  }

  /** Being the current site counts as one use. */
  private record Shared(BundleSite site, AtomicInteger users) {}
}
