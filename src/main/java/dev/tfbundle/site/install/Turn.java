package dev.tfbundle.site.install;

import dev.tfbundle.format.storage.FolderFiles;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.Scratch;
import java.io.IOException;
import java.nio.file.Path;

/** One command's sole use of a directory. */
final class Turn {
  /** What is done meanwhile. */
  interface Work<T> {
    T in(Target target, Ledger ledger) throws IOException;
  }

  private Turn() {}

  static <T> T take(Path directory, Reporter reporter, Work<T> work) throws IOException {
    Path root = directory.toRealPath();
    Path lock = root.resolve(FolderFiles.INSTALL_LOCK);
    try (ProcessLock turn =
            ProcessLock.acquire(
                lock,
                () -> reporter.note("Waiting for another install or removal in " + root + "."));
        Target target = new Target(root)) {
      Openness.share(lock, root);
      Scratch.sweep(root);
      Ledger.finishCommit(target);
      return work.in(target, new Ledger(target));
    }
  }
}
