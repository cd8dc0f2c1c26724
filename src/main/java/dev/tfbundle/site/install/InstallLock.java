package dev.tfbundle.site.install;

import dev.tfbundle.format.storage.DirectoryBundleFiles;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ProcessLock;
import dev.tfbundle.support.io.TemporaryDirectory;
import java.io.IOException;
import java.nio.file.Path;

/** One command's sole use of a directory. */
final class InstallLock {
  /** What is done meanwhile. */
  interface Work<T> {
    T in(InstallDirectory target, InstallJournal journal) throws IOException;
  }

  private InstallLock() {}

  static <T> T take(Path directory, Reporter reporter, Work<T> work) throws IOException {
    Path root = directory.toRealPath();
    Path lock = root.resolve(DirectoryBundleFiles.INSTALL_LOCK);
    try (ProcessLock turn =
            ProcessLock.acquire(
                lock,
                () -> reporter.note("Waiting for another install or removal in " + root + "."));
        InstallDirectory target = new InstallDirectory(root)) {
      DirectoryPermissions.share(lock, root);
      TemporaryDirectory.sweep(root);
      InstallJournal.finishCommit(target);
      return work.in(target, new InstallJournal(target));
    }
  }
}
