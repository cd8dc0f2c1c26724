package dev.tfbundle.support;

import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The process's surroundings, handed in so that tests can replace them. */
public record Environment(Map<String, String> variables, Path workingDirectory, String osName) {
  /** Windows matches the names of variables in any case. */
  public Environment {
    if (osName.startsWith("Windows")) {
      Map<String, String> anyCase = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
      anyCase.putAll(variables);
      variables = Collections.unmodifiableMap(anyCase);
    }
  }

  public static Environment current() {
    return new Environment(
        System.getenv(), Path.of("").toAbsolutePath(), System.getProperty("os.name", ""));
  }

  /** The first of these variables that is set and not empty. */
  public Optional<String> get(String... names) {
    for (String name : names) {
      String value = variables.get(name);
      if (value != null && !value.isEmpty()) {
        return Optional.of(value);
      }
    }
    return Optional.empty();
  }

  public Environment with(String name, String value) {
    Map<String, String> changed = new LinkedHashMap<>(variables);
    changed.put(name, value);
    return new Environment(changed, workingDirectory, osName);
  }

  public Optional<Path> path(String... names) {
    return get(names).map(this::resolve);
  }

  /** A leading {@code ~} is the home directory: shells leave it alone in {@code -flag=~/x}. */
  public Path resolve(String path) {
    Path given = Path.of(path);
    return given.startsWith("~")
        ? knownHome()
            .orElseThrow(
                () ->
                    new Failure(
                        "HOME is not set, so " + MessageText.quote(path) + " names nothing."))
            .resolve("." + path.substring(1))
        : workingDirectory.resolve(given);
  }

  /** With none, it is a place where nothing is found. Nothing may be written there. */
  public Path home() {
    return knownHome().orElseGet(() -> workingDirectory.resolve("/nonexistent"));
  }

  /** Java says "?" for a user that the system has no record of, as in many containers. */
  public Optional<Path> knownHome() {
    return get(isWindows() ? "USERPROFILE" : "HOME")
        .map(workingDirectory::resolve)
        .or(
            () ->
                Optional.of(System.getProperty("user.home", "?"))
                    .filter(path -> !path.equals("?"))
                    .map(Path::of)
                    .filter(Path::isAbsolute));
  }

  public boolean isWindows() {
    return osName.startsWith("Windows");
  }

  public boolean isMac() {
    return osName.startsWith("Mac");
  }

  /** A path as the user would type it from the working directory. */
  public String display(Path path) {
    Path normal = path.normalize();
    if (!normal.startsWith(workingDirectory)) {
      return normal.toString();
    }
    return normal.equals(workingDirectory) ? "." : workingDirectory.relativize(normal).toString();
  }

  /** Hides the variables, which hold tokens. */
  @Override
  public String toString() {
    return "Environment in " + workingDirectory;
  }
}
