package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.format.manifest.ModuleRecord;
import dev.tfbundle.net.Http;
import dev.tfbundle.net.Urls;
import dev.tfbundle.pack.cache.Cache;
import dev.tfbundle.pack.cache.OfflineMemory;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Sha256;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.support.zip.FileTree;
import dev.tfbundle.support.zip.PackageZip;
import dev.tfbundle.support.zip.TreePacker;
import dev.tfbundle.support.zip.ZipScan;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Gets each module's package once, as a zip in the cache, and again only when it has changed. */
public final class ModuleFetcher {
  private static final int MOST_POINTERS = 10;
  private static final String ABSENT = "no revision";
  private static final Optional<String> RELEASED = Optional.of("released");

  /** Raised when the same revision comes to give other files. Older records serve only offline. */
  private static final int RECIPE = 2;

  /** A package, and the subdirectory that the way to it named. */
  record Fetched(Cache.Held held, Optional<String> commit, String subdirectory) {}

  /** Adds the package's files, and returns the commit if there is one. */
  private interface Download {
    Optional<String> into(FileTree tree) throws IOException;
  }

  private final Http http;
  private final boolean offline;
  private final Git git;
  private final Reporter reporter;
  private final Cache cache;
  private final Memo<List<Object>, Fetched> fetched = new Memo<>();

  public ModuleFetcher(
      Http http, OfflineMemory memory, Environment environment, Reporter reporter) {
    this.http = http;
    this.cache = memory.cache();
    this.offline = memory.isOffline();
    this.git = new Git(environment, offline, cache::temporaryPath);
    this.reporter = reporter;
  }

  /**
   * {@code label} names the package in the cache. A {@code released} archive never changes, and a
   * pinned commit is taken in place of what the ref names now.
   */
  Fetched fetch(
      String label,
      Supplier<Whereabouts> location,
      boolean released,
      Optional<String> pinnedCommit) {
    return fetched.get(
        List.of(label, pinnedCommit), () -> fetchInTurn(label, location, released, pinnedCommit));
  }

  private Fetched fetchInTurn(
      String label,
      Supplier<Whereabouts> location,
      boolean released,
      Optional<String> pinnedCommit) {
    try (ProcessLock lock = cache.lock("module " + label, label)) {
      if (offline) {
        return offline(label, location, released, pinnedCommit);
      }
      return online(label, location.get(), released, pinnedCommit);
    } catch (NotFound absent) {
      // An offline run must leave out the same root modules.
      cache.remember(key(label, ABSENT), absent.problems().get(0));
      throw absent.about(label);
    } catch (IOException e) {
      throw Failure.cannot("fetch " + label, e);
    } catch (Failure failure) {
      throw failure.about(label);
    }
  }

  private Fetched offline(
      String label, Supplier<Whereabouts> location, boolean released, Optional<String> pinnedCommit)
      throws IOException {
    if (!released
        && location.get() instanceof Whereabouts.Source source
        && source.remote().url().startsWith("file:")) {
      return online(label, location.get(), false, pinnedCommit);
    }
    return recall(label, pinnedCommit.orElse("")).orElseThrow(() -> whyMissing(label));
  }

  private Failure whyMissing(String label) {
    Optional<Json> absent = cache.recall(key(label, ABSENT));
    return absent.isPresent()
        ? new NotFound(absent.get().string())
        : OfflineMemory.missing("The module");
  }

  private Fetched online(
      String label, Whereabouts start, boolean released, Optional<String> pinnedCommit)
      throws IOException {
    if (start instanceof Whereabouts.Hosted hosted) {
      return obtain(label, RELEASED, "", tree -> download(hosted, tree));
    }
    ModuleSource.Remote source = ((Whereabouts.Source) start).remote();
    String subdirectory = source.subdirectory();
    for (int hops = 0;
        Urls.isHttp(source.url())
            && !source.getter().equals("git")
            && WebArchive.kindOf(source).isEmpty();
        hops++) {
      if (hops == MOST_POINTERS) {
        throw new Failure("Its URL points onward more than " + MOST_POINTERS + " times.");
      }
      source = new WebArchive(source, http).onward();
      subdirectory = source.subdirectory() + "/" + subdirectory;
    }
    if (source.isLocalFile() && WebArchive.kindOf(source).isEmpty()) {
      Path zip = cache.temporaryPath();
      TreePacker.packDownloaded(
          source.localPath(), zip, ModuleRecord::isGitData, link -> warnOfStray(label, link));
      return new Fetched(keep(label, zip), Optional.empty(), subdirectory);
    }
    if (source.getter().equals("git") || source.url().startsWith("git:")) {
      if (source.url().startsWith("file:")) {
        reporter.warn(
            "A module is taken from a git repository on this machine",
            label,
            "A module is taken from a git repository on this machine, "
                + source.url()
                + ", and all its files go into the bundle.");
      }
      ModuleSource.Remote repository = source;
      Optional<String> commit = pinnedCommit.or(() -> git.currentCommit(repository));
      return obtain(
          label, commit, subdirectory, tree -> Optional.of(git.checkOut(repository, commit, tree)));
    }
    WebArchive archive = new WebArchive(source, http);
    String kind = WebArchive.kindOf(source).orElseThrow();
    return obtain(
        label,
        released ? RELEASED : archive.revision(),
        subdirectory,
        tree -> {
          archive.extractInto(tree, kind, cache.temporaryPath());
          return Optional.empty();
        });
  }

  private Optional<String> download(Whereabouts.Hosted hosted, FileTree tree) throws IOException {
    Path archive = cache.temporaryPath();
    try (InputStream in =
        http.download(
            hosted.url(),
            hosted.access(),
            hosted::url,
            0,
            Limits.ZIPPED_BYTES,
            Reporter.Transfer.SILENT)) {
      Files.copy(in, archive);
    }
    ArchiveExtractor.extract(archive, ArchiveExtractor.sniff(archive), tree);
    Files.delete(archive);
    return Optional.empty();
  }

  private Fetched obtain(
      String label, Optional<String> revision, String subdirectory, Download download)
      throws IOException {
    Fetched result = revision.isPresent() ? recall(label, revision.get()).orElse(null) : null;
    if (result == null) {
      reporter.progress("Fetching module " + label);
      try (FileTree tree = new FileTree(cache.temporaryPath())) {
        Optional<String> commit = download.into(tree);
        Path zip = cache.temporaryPath();
        tree.pack(zip, ModuleRecord::isGitData, link -> warnOfStray(label, link));
        result = new Fetched(keep(label, zip), commit, subdirectory);
      }
    }
    // The same revision may have been reached before by way of another subdirectory.
    result = new Fetched(result.held, result.commit, subdirectory);
    Object record =
        JsonWriter.object(
            "recipe",
            RECIPE,
            "sha256",
            result.held.zip().whole().sha256(),
            "commit",
            result.commit.orElse(null),
            "subdirectory",
            result.subdirectory);
    // Under the empty revision is whatever was used last, which is what an offline run gets.
    Stream.concat(Stream.of(""), result.commit.or(() -> revision).stream())
        .forEach(name -> cache.remember(key(label, name), record));
    return result;
  }

  private void warnOfStray(String label, String link) {
    reporter.warn(
        "A link in a module is left out",
        label,
        label
            + ": the link "
            + Words.quote(link)
            + " leads outside the module, nowhere, or in a circle, and is left out.");
  }

  private Cache.Held keep(String label, Path zip) throws IOException {
    return cache.add(zip, PackageZip.read(zip, ZipScan.of(zip)), "module " + label);
  }

  private Optional<Fetched> recall(String label, String revision) throws IOException {
    Json record = cache.recall(key(label, revision)).orElse(null);
    if (record == null
        || !(offline
            || (record.get("recipe").isPresent() && record.get("recipe").number() == RECIPE))) {
      return Optional.empty();
    }
    return cache
        .take(new Sha256(record.get("sha256").string()), false)
        .map(
            held ->
                new Fetched(
                    held,
                    record.get("commit").optionalString(),
                    record.get("subdirectory").string()));
  }

  private static String key(String label, String revision) {
    return "module " + label + " at " + revision;
  }
}
