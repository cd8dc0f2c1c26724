package dev.tfbundle.site.library;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.io.Bytes;
import dev.tfbundle.support.io.Digest;
import dev.tfbundle.support.io.Sha256;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;

/** Remembers which content was found sound, for as long as the file that holds it is untouched. */
final class Stamps {
  private final Map<Sha256, AtomicReference<Object>> sound = new ConcurrentHashMap<>();

  /** Clients that ask at once wait for one reading between them. */
  void require(List<Path> holders, Bytes bytes, Sha256 expected, Object what) throws IOException {
    AtomicReference<Object> last =
        sound.computeIfAbsent(expected, unused -> new AtomicReference<>());
    synchronized (last) {
      List<Object> stamp = new ArrayList<>();
      for (Path holder : holders) {
        stamp.add(stampOf(holder));
      }
      if (stamp.equals(last.get())) {
        return;
      }
      if (!Digest.of(bytes.stream()).sha256().equals(expected)) {
        throw new Failure(
            what + " was changed or damaged, so it is not served. Run \"bundle verify\".");
      }
      last.set(stamp);
    }
  }

  // Anyone can set a modification time back, but not the time of the last change.
  private static Object stampOf(Path file) throws IOException {
    boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
    return List.of(
        file, Files.readAttributes(file, unix ? "unix:size,ctime,ino" : "size,lastModifiedTime"));
  }
}
