package dev.tfbundle.site.run;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.io.Disk;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A {@code TF_DATA_DIR} that no earlier {@code init} has used, and that goes when this is closed.
 */
final class TemporaryTfDataDir implements Closeable {
  private final String path;
  private final @Nullable Path searched;

  /** A wrapper may run in many root modules at once. Only a relative path gives each its own. */
  TemporaryTfDataDir(UserCommand command, Path temporary, Environment environment) {
    boolean isWrapper = command.tool().isEmpty();
    path =
        isWrapper
            ? ".bundle-offline-" + UUID.randomUUID().toString().substring(0, 8)
            : temporary.toString();
    searched = isWrapper ? environment.workingDirectory() : null;
  }

  Environment applyTo(Environment environment) {
    return environment.with("TF_DATA_DIR", path);
  }

  @Override
  public void close() throws IOException {
    if (searched != null) {
      removeUnder(searched);
    }
  }

  private void removeUnder(Path directory) throws IOException {

    // The command cannot have written where this user cannot even look.
    for (Path child : Files.isReadable(directory) ? Disk.children(directory) : List.<Path>of()) {
      if (Disk.name(child).equals(path)) {
        Disk.delete(child);
      } else if (Files.isDirectory(child, LinkOption.NOFOLLOW_LINKS)
          && !Disk.name(child).matches("\\.git|\\.terraform")) {
        removeUnder(child);
      }
    }
  }
}
