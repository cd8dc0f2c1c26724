package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.net.oci.OciClient;
import dev.tfbundle.pack.cache.DownloadCache;
import dev.tfbundle.pack.cache.MetadataCache;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.SensitiveFileNames;
import dev.tfbundle.support.io.FileOutput;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.TemporaryDirectory;
import dev.tfbundle.support.zip.DirectoryZipper;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.support.zip.ZipScanResult;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Supplier;

/** Gets a module's package as a zip in the cache, and again only when it has changed. */
public final class ModuleFetcher implements Closeable {
  private static final int MOST_POINTERS = 10;
  private static final Optional<String> RELEASED = Optional.of("released");

  /**
   * {@code label} names the package in the cache. A {@code released} archive never changes, and a
   * pinned commit is taken in place of what the ref names now.
   */
  record Order(String label, boolean released, Optional<String> pinnedCommit) {}

  /** Adds an archive's files. */
  private interface Download {
    void into(DownloadedFileTree tree) throws IOException;
  }

  private final Http http;
  private final OciClient oci;
  private final TerraformGetDownloader tool;
  private final boolean offline;
  private final CachedGitModules git;
  private final Reporter reporter;
  private final SortedWarnings warnings = new SortedWarnings();
  private final ModuleFileWarnings fileWarnings = new ModuleFileWarnings(warnings);
  private final DownloadCache cache;
  private final ModuleCache known;

  public ModuleFetcher(
      Http http,
      OciClient oci,
      TerraformGetDownloader tool,
      MetadataCache memory,
      Environment environment,
      Reporter reporter) {
    this.tool = tool;
    this.http = http;
    this.oci = oci;
    this.cache = memory.cache();
    this.offline = memory.isOffline();
    this.known = new ModuleCache(cache, offline);
    this.git =
        new CachedGitModules(
            new GitModuleFetcher(http, environment, offline, cache::temporaryPath, reporter),
            known,
            warnings,
            reporter);
    this.reporter = reporter;
  }

  FetchedModule fetch(Order order, Supplier<ModuleLocation> location) {
    String label = order.label;
    try (ProcessLock lock = cache.lock("module " + label, label)) {
      FetchedModule module = offline ? offline(order, location) : online(order, location.get());
      fileWarnings.ofSubmodules(label, module.held());
      return module;
    } catch (NotFoundFailure absence) {
      known.rememberAbsence(label, absence);
      throw absence.about(label);
    } catch (IOException e) {
      throw Failure.cannot("fetch " + label, e);
    } catch (Failure failure) {
      throw failure.about(label);
    }
  }

  boolean isOffline() {
    return offline;
  }

  /** Whether the repository, or offline the cache, has a git source's ref. It is not sent. */
  boolean hasRef(ModuleSource.Remote source) {
    return git.hasRef(source);
  }

  private FetchedModule offline(Order order, Supplier<ModuleLocation> location) throws IOException {
    ModuleSource.Remote named =
        !order.released && location.get() instanceof ModuleLocation.Source source
            ? source.remote()
            : null;
    if (named != null && named.url().startsWith("file:")) {
      return online(order, location.get());
    }
    FetchedModule module =
        known
            .recall(order.label, order.pinnedCommit.orElse(""))
            .orElseThrow(() -> known.whyMissing(order.label));
    if (named != null && named.isGit() && module.objects().isEmpty()) {
      String kind = "An earlier release cached a module without its git objects";
      warnings.warn(
          kind,
          order.label,
          kind
              + ", so no server can serve "
              + order.label
              + " to git. Build once without -offline.");
    }
    return module;
  }

  private FetchedModule online(Order order, ModuleLocation start) throws IOException {
    String label = order.label;
    if (start instanceof ModuleLocation.Hosted hosted) {
      return fromArchive(label, RELEASED, "", tree -> download(hosted, tree));
    }
    ModuleSource.Remote source = ((ModuleLocation.Source) start).remote();
    // A registry's or a page's way to git is replaced on the air-gapped side, and git is never
    // asked.
    boolean namedAsGit = !order.released && source.isGit();
    String subdirectory = source.subdirectory();
    for (int hops = 0;
        Urls.isHttp(source.url())
            && !source.isGit()
            && !source.isFetchedByTool()
            && HttpModuleArchive.kindOf(source).isEmpty();
        hops++) {
      if (hops == MOST_POINTERS) {
        throw new Failure("Its URL points onward more than " + MOST_POINTERS + " times.");
      }
      source = new HttpModuleArchive(source, http).onward();
      subdirectory = source.subdirectory() + "/" + subdirectory;
    }
    if (source.isFetchedByTool()) {
      return fromTool(order, source, subdirectory);
    }
    if (source.isOci()) {
      OciModule module = OciModule.find(source, oci);
      return fromArchive(
          label,
          Optional.of(module.digest()),
          subdirectory,
          tree -> module.extractInto(tree, http, cache.temporaryPath()));
    }
    if (source.isLocalFile() && HttpModuleArchive.kindOf(source).isEmpty()) {
      return fromDirectory(label, source.localPath()).in(subdirectory);
    }
    if (source.isGit()) {
      return git.fetch(order, source, subdirectory, namedAsGit);
    }
    HttpModuleArchive archive = new HttpModuleArchive(source, http);
    String kind = HttpModuleArchive.kindOf(source).orElseThrow();
    return fromArchive(
        label,
        order.released ? RELEASED : archive.revision(),
        subdirectory,
        tree -> archive.extractInto(tree, kind, cache.temporaryPath()));
  }

  /** Nothing tells whether it has changed, so only a registry's release is taken from the cache. */
  private FetchedModule fromTool(Order order, ModuleSource.Remote source, String subdirectory)
      throws IOException {
    return fromArchive(
        order.label,
        order.released ? RELEASED : Optional.empty(),
        subdirectory,
        tree -> {
          // Not in the cache, since the file that names the source may hold a registry's keys.
          try (TemporaryDirectory temporaryDir = TemporaryDirectory.inSystemDirectory()) {
            tree.addDirectory(
                tool.fetch(source, Files.createDirectory(temporaryDir.newPath())),
                name -> name.equals(".hg"));
          }
        });
  }

  private FetchedModule fromDirectory(String label, Path directory) throws IOException {
    if (Files.notExists(directory)) {
      throw new NotFoundFailure("The module directory " + directory + " does not exist.");
    }
    Path zip = cache.temporaryPath();
    DirectoryZipper.packDownloaded(
        directory,
        zip,
        name ->
            ResolvedModuleCall.isGitData(name)
                || SensitiveFileNames.isState(name)
                || ZipEntryNames.isFolderIcon(name),
        link -> fileWarnings.ofBrokenLink(label, link));
    DownloadCache.Held stored =
        new DownloadCache.Held(zip, PackageZip.read(zip, ZipScanResult.of(zip)));
    fileWarnings.ofLocalFiles(label, stored.zip());
    return new FetchedModule(
        known.keepDeflated(label, stored), Optional.empty(), "", Optional.empty());
  }

  private FetchedModule fromArchive(
      String label, Optional<String> revision, String subdirectory, Download download)
      throws IOException {
    FetchedModule module =
        revision.isPresent() ? known.recall(label, revision.get()).orElse(null) : null;
    if (module == null) {
      reporter.progress("Fetching module " + label);
      try (DownloadedFileTree tree = new DownloadedFileTree(cache.temporaryPath())) {
        download.into(tree);
        module =
            new FetchedModule(
                known.keep(label, tree, fileWarnings), Optional.empty(), "", Optional.empty());
      }
    }
    known.remember(label, revision, module.in(subdirectory));
    return module.in(subdirectory);
  }

  private void download(ModuleLocation.Hosted hosted, DownloadedFileTree tree) throws IOException {
    Path archive = cache.temporaryPath();
    try (InputStream in =
        http.download(
            hosted.url(),
            hosted.access(),
            hosted::url,
            0,
            Limits.ZIPPED_BYTES,
            Reporter.Transfer.SILENT)) {
      FileOutput.copy(in, archive);
    }
    ArchiveExtractor.extract(archive, ArchiveExtractor.sniff(archive), tree);
    Files.delete(archive);
  }

  @Override
  public void close() throws IOException {
    warnings.reportTo(reporter);
    git.close();
  }
}
