package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.format.manifest.GitRef;
import dev.tfbundle.format.manifest.ResolvedModuleCall;
import dev.tfbundle.net.Http;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Limits;
import dev.tfbundle.support.Memo;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.zip.ZipEntryNames;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/** Fetches modules from git repositories, with their submodules. Thread-safe. */
final class GitModuleFetcher implements Closeable {
  /** What only a clone can resolve: a shortened hash, a description, or steps from a name. */
  private static final Pattern NEEDS_HISTORY =
      Pattern.compile("(?:.*-g)?\\p{XDigit}{4,}|.*(?:[~^]|@\\{).*|@");

  /** A ref's full name, empty if it has none, and the commit or annotated tag that it holds. */
  record Named(String fullName, String object) {}

  private final Environment environment;
  private final boolean offline;
  private final AnonymousGitRefLister publicRefs;
  private final GitTransportSetup transports;
  private final Supplier<Path> temporaryPaths;
  private final Memo<String, RemoteGitRefs> advertised = new Memo<>();
  private final Memo<String, List<String>> histories = new Memo<>();

  /** Repositories that were only asked for refs, and so are still empty, by URL. */
  private final Map<String, GitCommandRunner> spare = new ConcurrentHashMap<>();

  GitModuleFetcher(
      Http http,
      Environment environment,
      boolean offline,
      Supplier<Path> temporaryPaths,
      Reporter reporter) {
    this.transports = new GitTransportSetup(environment, temporaryPaths, reporter);
    this.environment = environment;
    this.offline = offline;
    this.publicRefs = new AnonymousGitRefLister(http, reporter);
    this.temporaryPaths = temporaryPaths;
  }

  private static String refOf(ModuleSource.Remote source) {
    String ref = source.parameter("ref").filter(name -> !name.isEmpty()).orElse("HEAD");
    if (!ref.matches("[^-\\p{Cc}][^\\p{Cc}]*")) {
      throw new Failure(
          MessageText.quote(ref) + " is not the name of a git branch, tag or commit.");
    }
    return ref;
  }

  private GitCommandRunner newRepository(String url) throws IOException {
    GitCommandRunner empty = spare.remove(url);
    return empty != null
        ? empty
        : new GitCommandRunner(temporaryPaths.get(), url, environment, offline, transports);
  }

  private RemoteGitRefs refsOf(String url) {
    return advertised.get(url, () -> askForRefs(url));
  }

  private RemoteGitRefs askForRefs(String url) throws IOException {
    GitCommandRunner git = newRepository(url);
    RemoteGitRefs refs =
        (!offline && transports.hasPlainHttp(git)
                ? publicRefs.of(url)
                : Optional.<RemoteGitRefs>empty())
            .orElseGet(() -> new RemoteGitRefs(git.listRefs()));
    spare.put(url, git);
    return refs;
  }

  /** The commit that the ref names now; nothing if it takes a clone to tell. */
  Optional<String> currentCommit(ModuleSource.Remote source) {
    String ref = refOf(source);
    if (ResolvedModuleCall.isCommit(ref.toLowerCase(Locale.ROOT))) {
      return Optional.of(ref.toLowerCase(Locale.ROOT));
    }
    RemoteGitRefs refs = refsOf(source.gitUrl());
    Optional<String> commit = refs.fullName(ref, isShallow(source)).map(refs::commitOf);
    if (commit.isEmpty() && !NEEDS_HISTORY.matcher(ref).matches()) {
      throw noSuchRef(ref);
    }
    return commit;
  }

  /** Whether the ref is a branch, tag or commit there. Neither git nor the server is given it. */
  boolean hasRef(ModuleSource.Remote source) throws IOException {
    String ref = source.parameter("ref").orElse("");
    String url = source.gitUrl();
    if (refsOf(url).fullName(ref, isShallow(source)).isPresent()) {
      return true;
    }
    String start = ref.toLowerCase(Locale.ROOT);
    return start.matches("[0-9a-f]{7,64}")
        && (refsOf(url).hasObject(start)
            || histories.get(url, () -> commitsOf(url)).stream()
                .anyMatch(id -> id.startsWith(start)));
  }

  private List<String> commitsOf(String url) throws IOException {
    GitCommandRunner git = newRepository(url);
    fetchHistory(git);
    List<String> commits = git.run("rev-list", "--all").lines().toList();
    Disk.delete(git.directory());
    return commits;
  }

  private static boolean isShallow(ModuleSource.Remote source) {
    return source.parameter("depth").filter(depth -> depth.matches("0*[1-9][0-9]*")).isPresent();
  }

  /** The branch or tag that the source names, and the object by which it leads to this commit. */
  Named named(ModuleSource.Remote source, String commit) {
    String ref = refOf(source);
    if (ResolvedModuleCall.isCommit(ref.toLowerCase(Locale.ROOT))) {
      return new Named("", commit);
    }
    RemoteGitRefs refs = refsOf(source.gitUrl());
    String name = refs.fullName(ref, isShallow(source)).orElse("");
    // A pinned commit may be one that the ref has left since.
    String object =
        !name.isEmpty() && refs.commitOf(name).equals(commit) ? refs.objectOf(name) : commit;
    return new Named(name.equals("HEAD") ? refs.defaultBranch() : name, object);
  }

  /** Gathers the commit, or the ref if none is known, and returns its full hash. */
  String checkOut(ModuleSource.Remote source, Optional<String> known, FetchedGitContent checkout)
      throws IOException {
    String url = source.gitUrl();
    GitCommandRunner git = newRepository(url);
    String commit =
        known.isPresent() ? known.get() : fetchRevision(git, refOf(source), refsOf(url));
    Named named = checkout.keepsObjects ? named(source, commit) : new Named("", commit);
    if (known.isPresent()) {
      fetchCommit(git, named.object);
    }
    addFiles(git, url, commit, named, checkout, "", 0);
    return commit;
  }

  private static void fetchCommit(GitCommandRunner git, String commit) {
    // Not every server gives out a single commit.
    if (git.attempt("fetch", "--quiet", "--no-tags", "--depth=1", "origin", commit).status() != 0) {
      fetchHistory(git);
      if (resolve(git, commit).isEmpty()) {
        throw new Failure("The repository has no commit " + commit + ".");
      }
    }
  }

  private static String fetchRevision(GitCommandRunner git, String ref, RemoteGitRefs refs) {
    fetchHistory(git);
    String branch = refs.defaultBranch();
    if (!branch.isEmpty()) {
      git.run("update-ref", branch, refs.commitOf(branch));
      git.run("symbolic-ref", "HEAD", branch);
    }
    return resolve(git, ref)
        .or(() -> resolve(git, "refs/remotes/origin/" + ref))
        .orElseThrow(() -> noSuchRef(ref));
  }

  private static void fetchHistory(GitCommandRunner git) {
    git.run(
        "fetch",
        "--quiet",
        "origin",
        "+refs/heads/*:refs/remotes/origin/*",
        "+refs/tags/*:refs/tags/*");
  }

  private static Optional<String> resolve(GitCommandRunner git, String revision) {
    return Optional.of(
            git.attempt("rev-parse", "--verify", "--quiet", revision + "^{commit}")
                .output()
                .strip())
        .filter(ResolvedModuleCall::isCommit);
  }

  private static Failure noSuchRef(String ref) {
    return new NotFoundFailure(
        "The repository has no branch or tag " + MessageText.quote(ref) + ".");
  }

  private void addFiles(
      GitCommandRunner git,
      String url,
      String commit,
      Named named,
      FetchedGitContent checkout,
      String prefix,
      int depth)
      throws IOException {
    if (depth > Limits.MODULE_DEPTH) {
      throw new Failure("Submodules go more than the limit of " + Limits.MODULE_DEPTH + " deep.");
    }
    GitObjectReader objects = new GitObjectReader(git, commit, named.object);
    Map<String, String> commits =
        new GitCommitFiles(git, checkout).addUnder(prefix, commit, objects);
    if (checkout.keepsObjects) {
      Path pack = temporaryPaths.get();
      objects.writePack(pack);
      checkout.addPack(url, prefix, commit, pack);
    }
    if (depth == 0) {
      checkout.ref = new GitRef(named.fullName, objects.tags());
    }
    Map<String, String> urls =
        commits.isEmpty() ? Map.of() : GitSubmodules.urlsByPath(git, commit, url);
    Disk.delete(git.directory());
    for (Map.Entry<String, String> submodule : commits.entrySet()) {
      String itsUrl = urls.get(submodule.getKey());
      if (itsUrl == null) {
        continue;
      }
      String path = ZipEntryNames.join(prefix, submodule.getKey());
      try {
        GitCommandRunner inner = newRepository(itsUrl);
        inner.distrustOrigin();
        fetchCommit(inner, submodule.getValue());
        addFiles(
            inner,
            itsUrl,
            submodule.getValue(),
            new Named("", submodule.getValue()),
            checkout,
            path,
            depth + 1);
      } catch (Failure failure) {
        throw failure.about("git submodule failed for " + MessageText.quote(path));
      }
    }
  }

  @Override
  public void close() throws IOException {
    transports.close();
  }
}
