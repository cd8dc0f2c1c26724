package dev.tfbundle.pack.remotemodules;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.zip.DownloadedFileTree;
import dev.tfbundle.terraform.modulesource.ModuleSource;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/** Takes a git module from the cache, and checks it out only if its commit or tag is new. */
record CachedGitModules(
    GitModuleFetcher git, ModuleCache known, SortedWarnings warnings, Reporter reporter)
    implements Closeable {
  boolean hasRef(ModuleSource.Remote source) {
    boolean onlyCached = known.offline() && !source.url().startsWith("file:");
    try {
      return onlyCached ? known.recall(source.address(), "").isPresent() : git.hasRef(source);
    } catch (IOException e) {
      throw Failure.cannot("list the refs of " + source.url(), e);
    }
  }

  FetchedModule fetch(
      ModuleFetcher.Order order,
      ModuleSource.Remote source,
      String subdirectory,
      boolean keepObjects)
      throws IOException {
    if (source.url().startsWith("file:")) {
      String kind = "A module is taken from a git repository on this machine";
      warnings.warn(
          kind,
          order.label(),
          kind + ", " + source.url() + ", and all its files go into the bundle.");
    }
    Optional<String> commit = order.pinnedCommit().or(() -> git.currentCommit(source));
    FetchedModule module =
        commit.isPresent() ? known.recall(order.label(), commit.get()).orElse(null) : null;
    if (module == null || (keepObjects && !hasCurrentObjects(module, order, source))) {
      module = checkOut(order.label(), source, commit, keepObjects);
    }
    // The same revision may have been reached before by way of another subdirectory.
    known.remember(order.label(), commit, module.in(subdirectory));
    return module.in(subdirectory);
  }

  /** A tag may be made again for the same commit. */
  private boolean hasCurrentObjects(
      FetchedModule module, ModuleFetcher.Order order, ModuleSource.Remote source) {
    return module.objects().isPresent()
        && (order.pinnedCommit().isPresent()
            || module
                .objects()
                .get()
                .named()
                .equals(git.named(source, module.commit().orElseThrow())));
  }

  private FetchedModule checkOut(
      String label, ModuleSource.Remote source, Optional<String> wanted, boolean keepObjects)
      throws IOException {
    reporter.progress("Fetching module " + label);
    try (DownloadedFileTree tree = new DownloadedFileTree(known.cache().temporaryPath())) {
      FetchedGitContent checkout = new FetchedGitContent(tree, keepObjects);
      String commit = git.checkOut(source, wanted, checkout);
      FetchedModule.Objects objects = null;
      if (keepObjects) {
        Path packs = known.cache().temporaryPath();
        checkout.packs.write(packs);
        objects =
            new FetchedModule.Objects(
                known.keep(label + ", git objects", packs),
                checkout.commits,
                checkout.ref,
                git.named(source, commit),
                checkout.usesLfs);
      }
      return new FetchedModule(
          known.keep(label, tree, new ModuleFileWarnings(warnings)),
          Optional.of(commit),
          "",
          Optional.ofNullable(objects));
    }
  }

  @Override
  public void close() throws IOException {
    git.close();
  }
}
