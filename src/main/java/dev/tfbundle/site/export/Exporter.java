package dev.tfbundle.site.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.install.Installer;
import dev.tfbundle.site.install.Openness;
import dev.tfbundle.site.library.Body;
import dev.tfbundle.site.library.Resource;
import dev.tfbundle.site.routes.Routes;
import dev.tfbundle.site.routes.Site;
import dev.tfbundle.site.routes.SiteNetwork;
import dev.tfbundle.site.verify.OriginalZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Scratch;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.trust.Authenticator;
import dev.tfbundle.terraform.trust.PassingKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Installs bundles into a hidden store in the output directory, and writes the routes of all that
 * the store holds. So a second export adds to the first, and takes a delta.
 */
public record Exporter(
    Verifier.Demands demands, Authenticator authenticator, SiteNetwork network, Reporter reporter) {
  /** How many routes there are, how many of them were written, and what cannot be served. */
  public record Result(int files, int written, List<String> remarks) {}

  public static final String NGINX_CONFIG = "nginx.conf";
  private static final String STORE = ".bundles";

  public Result export(List<Path> bundles, String url, Path output) {
    NginxConfig nginx = new NginxConfig(url, output);
    Path store = output.resolve(STORE);
    if (!Files.isDirectory(store)
        && (Files.isRegularFile(output) || !Disk.children(output).isEmpty())) {
      throw new Failure(
          output + " is not empty, and holds no earlier export. Name another directory.");
    }
    try {
      for (Path bundle : bundles) {
        install(bundle, output, store);
      }
      Runnable onWait = () -> reporter.note("Waiting for another export into " + output + ".");
      try (ProcessLock turn = ProcessLock.acquire(store.resolve("lock"), onWait)) {
        return write(store, nginx);
      }
    } catch (IOException e) {
      throw Failure.cannot("export to " + output, e);
    }
  }

  private void install(Path bundle, Path output, Path store) throws IOException {
    try (BundleFiles files = BundleFiles.open(bundle)) {
      VerifiedBundle verified = Verifier.verifyContent(files, demands, authenticator);
      Openness.createRoot(output);
      Files.createDirectories(store);
      Installer.install(
          verified,
          store.resolve(verified.manifest().tool().toString()),
          layoutFor(verified),
          reporter);
    }
  }

  /** Packed keeps the publishers' zips, and so their signatures, wherever the bundle has them. */
  private static @Nullable Layout layoutFor(VerifiedBundle bundle) {
    OriginalZips originals = new OriginalZips(bundle.checked());
    boolean packable =
        bundle.manifest().packages().stream()
            .filter(record -> !record.id().isCore())
            .allMatch(
                record ->
                    originals.canGive(record)
                        && record
                            .id()
                            .zipName()
                            .equals(record.id().zipName().toLowerCase(Locale.ROOT)));
    if (bundle.manifest().layout() == Layout.FLAT) {
      return null;
    }
    return packable ? Layout.PACKED : Layout.UNPACKED;
  }

  private Result write(Path store, NginxConfig nginx) throws IOException {
    List<Path> installed =
        Disk.children(store).stream()
            .filter(child -> Files.exists(child.resolve(Manifest.NAME)))
            .toList();
    // The demands were met on the way in, and an installed directory is never signed.

    try (Site site =
            Site.open(
                installed,
                nginx.url(),
                Verifier.Demands.NONE,
                authenticator,
                new PassingKey(),
                network);
        Scratch scratch = Scratch.in(store)) {
      StaticTree tree = new StaticTree(nginx.root(), store, scratch);
      Map<String, Resource> routes = site.staticRoutes();
      int written = 0;
      for (String path : Routes.inPublishingOrder(routes)) {
        try (Body body = requireNonNull(routes.get(path)).open()) {
          written += tree.put(path, body) ? 1 : 0;
        }
      }
      tree.put(NGINX_CONFIG, Body.of(nginx.render(routes, site.redirects()).getBytes(UTF_8)));
      List<String> remarks = new ArrayList<>(site.library().warnings());
      remarks.addAll(site.remarks());
      if (site.library().modules().stream().anyMatch(module -> !module.git().isEmpty())) {
        remarks.add(
            "A static host cannot answer a git source that has depth=. Drop that from the source,"
                + " or use \"bundle serve\".");
      }
      return new Result(routes.size(), written, remarks);
    }
  }
}
