package dev.tfbundle.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.tfbundle.support.ClasspathResources;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Answers {@code -version} and {@code -help} from text made at build time, without loading picocli.
 */
final class PrebuiltHelp {
  private PrebuiltHelp() {}

  /** The resource for the help of a command, such as ["cache", "prune"]. */
  static String resourceName(List<String> command) {
    return "help/" + String.join("-", command) + "_.txt";
  }

  static String version() {
    return "bundle " + ClasspathResources.programVersion();
  }

  /** Null for any other command line. This runs before all else, so it uses no lambda or regex. */
  static byte @Nullable [] find(String[] arguments) {
    if (arguments.length == 0) {
      return null;
    }
    String last = arguments[arguments.length - 1];
    String flag = last.startsWith("--") ? last.substring(1) : last;
    if (arguments.length == 1 && (flag.equals("-version") || flag.equals("-v"))) {
      return (version() + "\n").getBytes(UTF_8);
    }
    if (!flag.equals("-help") && !flag.equals("-h")) {
      return null;
    }
    try {
      return ClasspathResources.bytes(
          PrebuiltHelp.class,
          resourceName(Arrays.asList(arguments).subList(0, arguments.length - 1)));
    } catch (IOException unreadable) {
      return null;
    }
  }
}
