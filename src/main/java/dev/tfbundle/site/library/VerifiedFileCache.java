package dev.tfbundle.site.library;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.io.Disk;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;

/**
 * Remembers which items passed their check, for as long as their files are untouched. Thread-safe.
 */
final class VerifiedFileCache {
  private static final int ATTEMPTS = 3;

  private final Map<Object, AtomicReference<Object>> passed = new ConcurrentHashMap<>();

  /** Runs the check unless it has passed on these very files, and returns their stamp. */
  Object require(Object item, List<Path> files, Problems.Step check) throws IOException {
    AtomicReference<Object> last = passed.computeIfAbsent(item, unused -> new AtomicReference<>());
    // Clients that ask at once wait for one reading between them.
    synchronized (last) {
      Object stamp = stampOf(files);
      if (!stamp.equals(last.get())) {
        check.run();
        last.set(stamp);
      }
      return stamp;
    }
  }

  /** Opens content only from files that have not changed since the check began. */
  VerifiedContent open(
      Object item, List<Path> files, Problems.Step check, RouteResource.Source content)
      throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Object stamp = require(item, files, check);
      VerifiedContent body = content.open();
      if (stamp.equals(stampOf(files))) {
        return body;
      }
      body.close();
    }
    throw new Failure("The bundle's files keep changing while they are read.");
  }

  private static Object stampOf(List<Path> files) {
    return files.stream().map(Disk::stamp).toList();
  }
}
