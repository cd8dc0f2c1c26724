package dev.tfbundle.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** Files that ship inside the program. */
public final class ClasspathResources {
  private ClasspathResources() {}

  public static String text(Class<?> neighbour, String name) {
    try {
      return new String(requireNonNull(bytes(neighbour, name), name), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Null if there is none. This may run before all else, so it uses no lambda or regex. */
  public static byte @Nullable [] bytes(Class<?> neighbour, String name) throws IOException {
    try (InputStream in = neighbour.getResourceAsStream(name)) {
      if (in != null) {
        return in.readAllBytes();
      }
    }
    // Java finds a resource by a URL, in which a folder whose name ends in "!" looks like the jar's
    // end.
    File jar = new File(System.getProperty("java.class.path", ""));
    if (!jar.isFile()) {
      return null;
    }
    try (ZipFile zip = new ZipFile(jar)) {
      ZipEntry entry = zip.getEntry(neighbour.getPackageName().replace('.', '/') + "/" + name);
      return entry == null ? null : zip.getInputStream(entry).readAllBytes();
    }
  }

  public static String programVersion() {
    return text(ClasspathResources.class, "version.txt").strip();
  }
}
