package dev.tfbundle.support.io;

import dev.tfbundle.support.Environment;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Optional;

/** Finds a program as a shell would, on the given PATH and not on Java's own. */
public final class ProgramSearch {
  private ProgramSearch() {}

  public static boolean isPath(String name, Environment environment) {
    return name.contains("/") || (environment.isWindows() && name.contains("\\"));
  }

  public static Optional<Path> find(String name, Environment environment) {
    return find(name, environment, true);
  }

  /**
   * The same, but never in the working directory by way of a relative entry: for a program that is
   * given secrets.
   */
  public static Optional<Path> findInstalled(String name, Environment environment) {
    return find(name, environment, false);
  }

  private static Optional<Path> find(String name, Environment environment, boolean takesRelative) {
    boolean windows = environment.isWindows();
    String[] directories =
        (isPath(name, environment) ? "" : environment.get("PATH").orElse("/usr/bin:/bin"))
            .split(File.pathSeparator, -1);
    String[] endings =
        (windows ? environment.get("PATHEXT").orElse(".EXE;.BAT;.CMD") + ";" : "").split(";", -1);
    for (String directory : directories) {
      for (String ending : endings) {
        try {
          Path entry = Path.of(windows ? directory.replace("\"", "") : directory);
          Path file = environment.workingDirectory().resolve(entry).resolve(name + ending);
          if ((takesRelative || entry.isAbsolute())
              && Files.isRegularFile(file)
              && Files.isExecutable(file)) {
            return Optional.of(file);
          }
        } catch (InvalidPathException unusable) {
          // A shell skips such an entry too. On Windows one with a trailing blank is common.
        }
      }
    }
    return Optional.empty();
  }
}
