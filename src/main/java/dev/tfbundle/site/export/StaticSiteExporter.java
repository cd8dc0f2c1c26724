package dev.tfbundle.site.export;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.tfbundle.format.manifest.Manifest;
import dev.tfbundle.format.manifest.ModuleId;
import dev.tfbundle.format.manifest.ModulePackage;
import dev.tfbundle.format.storage.BundleFiles;
import dev.tfbundle.site.install.DirectoryPermissions;
import dev.tfbundle.site.install.Installer;
import dev.tfbundle.site.library.BundleSet;
import dev.tfbundle.site.library.RouteResource;
import dev.tfbundle.site.library.VerifiedContent;
import dev.tfbundle.site.routes.BundleSite;
import dev.tfbundle.site.routes.ExternalNetworkSettings;
import dev.tfbundle.site.routes.Routes;
import dev.tfbundle.site.verify.PublisherZips;
import dev.tfbundle.site.verify.VerifiedBundle;
import dev.tfbundle.site.verify.Verifier;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.FileNameRules;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.terraform.model.Layout;
import dev.tfbundle.terraform.model.Tool;
import dev.tfbundle.terraform.trust.EphemeralSigningKey;
import dev.tfbundle.terraform.trust.SignatureVerifier;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Installs bundles into a hidden store in the output directory, and writes the routes of all that
 * the store holds. So a second export adds to the first, and takes a delta. To prune, it starts a
 * new store.
 */
public record StaticSiteExporter(
    Verifier.Demands demands,
    SignatureVerifier signatureVerifier,
    ExternalNetworkSettings network,
    Reporter reporter) {
  /**
   * How many routes there are, how many of them were written, and what cannot be served. {@code
   * kept} names what only earlier exports gave.
   */
  public record Result(
      int files, int written, int deleted, List<String> kept, List<String> warnings) {}

  public static final String NGINX_CONFIG = "nginx.conf";
  private static final String STORE = ".bundles";

  /** With {@code prune}, the export afterwards holds exactly these bundles. */
  public Result export(List<Path> bundles, String url, Path output, boolean prune) {
    NginxConfig nginx = new NginxConfig(url, output);
    Path store = output.resolve(STORE);
    if (!Files.isDirectory(store)
        && (Files.isRegularFile(output)
            || !Disk.children(output).stream().allMatch(Disk::isLostAndFound))) {
      throw new Failure(
          output + " is not empty, and holds no earlier export. Name another directory.");
    }
    List<BundleFiles> opened = new ArrayList<>();
    try (Closeable all = () -> IOUtils.close(opened.toArray(Closeable[]::new))) {
      List<VerifiedBundle> verified = new ArrayList<>();
      for (Path bundle : bundles) {
        BundleFiles files = BundleFiles.open(bundle);
        opened.add(files);
        verified.add(Verifier.verifyContent(files, demands, signatureVerifier));
      }
      DirectoryPermissions.createRoot(output);
      Files.createDirectories(store);
      Runnable onWait = () -> reporter.note("Waiting for another export into " + output + ".");
      try (ProcessLock turn = ProcessLock.acquire(store.resolve("lock"), onWait);
          TemporaryDirectory temporaryDir = TemporaryDirectory.in(store)) {
        return update(verified, new ExportDirectory(output, store, temporaryDir), nginx, prune);
      }
    } catch (IOException e) {
      throw Failure.cannot("export to " + output, e);
    }
  }

  private Result update(
      List<VerifiedBundle> bundles, ExportDirectory tree, NginxConfig nginx, boolean prune)
      throws IOException {
    Path store = prune ? Files.createDirectory(tree.temporaryDir().newPath()) : tree.store();
    for (VerifiedBundle bundle : bundles) {
      try {
        Installer.install(
            bundle,
            store.resolve(bundle.manifest().tool().toString()),
            layoutFor(bundle),
            reporter);
      } catch (Failure failure) {
        throw prune && isDelta(bundle.manifest()) ? withAdviceForPrune(failure) : failure;
      }
    }
    Result result;
    // The demands were met on the way in, and an installed directory is never signed.
    try (BundleSite site =
        BundleSite.open(
            installedIn(store),
            nginx.url(),
            Verifier.Demands.NONE,
            signatureVerifier,
            new EphemeralSigningKey(),
            network)) {
      Map<String, RouteResource> routes = site.staticRoutes();
      FileNameRules.requireStorable(tree.root(), routes.keySet());
      int written = write(routes, tree);
      tree.put(
          NGINX_CONFIG, VerifiedContent.of(nginx.render(routes, site.redirects()).getBytes(UTF_8)));
      // No index names these any more. Each export has a key of its own, and so new signatures.
      List<String> stale =
          tree.filesBeside(routes.keySet()).stream()
              .filter(path -> prune || Routes.isProviderChecksumFile(path))
              .toList();
      for (String path : stale) {
        tree.delete(path);
      }
      result =
          new Result(
              routes.size(),
              written,
              stale.size(),
              beyond(bundles, site.library()),
              warningsOf(site));
    }
    if (prune) {
      replaceStore(tree, store);
    }
    return result;
  }

  /** A delta has one problem for each item that it relies on, so only the last gets the advice. */
  private static Failure withAdviceForPrune(Failure failure) {
    String last = failure.problems().get(failure.problems().size() - 1);
    String advice = " With -prune, name that bundle too, or an installed directory that has both.";
    return failure.reworded(problem -> problem.equals(last) ? problem + advice : problem);
  }

  private static boolean isDelta(Manifest manifest) {
    return !manifest.requires().isEmpty() || !manifest.modules().required().isEmpty();
  }

  private static List<Path> installedIn(Path store) {
    return Disk.children(store).stream()
        .filter(child -> Files.exists(child.resolve(Manifest.NAME)))
        .toList();
  }

  private static void replaceStore(ExportDirectory tree, Path fresh) throws IOException {
    Map<Path, Path> renames = new LinkedHashMap<>();
    Stream.of(Tool.values())
        .map(tool -> tree.store().resolve(tool.toString()))
        .filter(Files::exists)
        .forEach(old -> renames.put(old, tree.temporaryDir().newPath()));
    installedIn(fresh)
        .forEach(installed -> renames.put(installed, tree.store().resolve(Disk.name(installed))));
    Disk.moveAllOrNone(renames);
    FileOutput.syncDirectory(tree.store());
  }

  /** What the library holds, and the bundles neither hold nor rely on. */
  private static List<String> beyond(List<VerifiedBundle> bundles, BundleSet library) {
    Set<String> names = new LinkedHashSet<>();
    library.packages().forEach(held -> names.add(held.id().toString()));
    Set<ModuleId> modules = new TreeSet<>(ModulePackage.idsOf(library.modules()));
    for (VerifiedBundle bundle : bundles) {
      bundle.manifest().selected().keySet().forEach(id -> names.remove(id.toString()));
      modules.removeAll(ModulePackage.idsOf(bundle.manifest().modules().known()));
    }
    modules.forEach(module -> names.add(module.toString()));
    return List.copyOf(names);
  }

  /** A site serves only zips, so wherever the bundle has them the store needs no unpacked files. */
  private static @Nullable Layout layoutFor(VerifiedBundle bundle) {
    PublisherZips originals = new PublisherZips(bundle.checked());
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

  private static int write(Map<String, RouteResource> routes, ExportDirectory tree)
      throws IOException {
    int written = 0;
    for (String path : Routes.inPublishingOrder(routes)) {
      try (VerifiedContent body = requireNonNull(routes.get(path)).open()) {
        written += tree.put(path, body) ? 1 : 0;
      }
    }
    return written;
  }

  private static List<String> warningsOf(BundleSite site) {
    List<String> warnings = new ArrayList<>(site.library().warnings());
    warnings.addAll(site.warnings());
    if (site.library().modules().stream().anyMatch(module -> !module.git().isEmpty())) {
      warnings.add(
          "A static host cannot answer a git source that has depth=. If your code has one, drop"
              + " that from the source, or use \"bundle serve\".");
    }
    return warnings;
  }
}
