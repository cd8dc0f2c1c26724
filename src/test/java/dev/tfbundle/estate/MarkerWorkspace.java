package dev.tfbundle.estate;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.tfbundle.testing.GitBackend;
import dev.tfbundle.testing.Outcome;
import dev.tfbundle.testing.Zips;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;

/** A workspace that searches everything that the program leaves behind for a planted secret. */
abstract class MarkerWorkspace extends ModuleWorkspace {
  static final String MARKER = "9f86d081884c7d659a2feaa0c55ad015";

  private final List<Outcome> outcomes = new ArrayList<>();

  @BeforeEach
  void plantMarker() {
    variables.put("TOKEN", MARKER);
    variables.put("TF_VAR_secret", MARKER);
    variables.put("TF_LOG", "trace");
    server.on("/git/.*", new GitBackend(root.resolve("repos"), "/git"));
    // Git's traces have the command line of each program that it runs, and what it sends.
    variables.put("GIT_TRACE_PACKET", root.resolve("git.log").toString());
    variables.put("GIT_TRACE2", root.resolve("git.log").toString());
    variables.put("GIT_TRACE2_REDACT", "0");
    variables.put("GIT_TRACE", root.resolve("git.log").toString());
  }

  @Override
  protected Outcome bundle(String... arguments) {
    Outcome outcome = super.bundle(arguments);
    outcomes.add(outcome);
    return outcome;
  }

  /**
   * Where the marker is, in either case: the output, the requests' URLs, git's command lines and
   * packets, the home directory with its cache, the bundle, and these other files or directories.
   */
  List<String> leaks(String... others) throws IOException {
    List<String> found = new ArrayList<>();
    outcomes.forEach(outcome -> search("output", outcome.out() + outcome.err(), found));
    server.requests(".*").forEach(seen -> search("request", seen.path() + seen.query(), found));
    for (String name :
        Stream.concat(Stream.of("../git.log", "../home", "out.zip"), Stream.of(others)).toList()) {
      if (Files.exists(work.resolve(name))) {
        try (Stream<Path> files = Files.walk(work.resolve(name))) {
          for (Path file : files.filter(Files::isRegularFile).toList()) {
            search(root.relativize(file).toString(), Files.readAllBytes(file), found);
          }
        }
      }
    }
    return found;
  }

  private void search(String place, byte[] content, List<String> found) throws IOException {
    String text = new String(content, ISO_8859_1);
    if (!text.startsWith("PK\3\4")) {
      search(place, place + text, found);
      return;
    }
    for (Zips.Part part : Zips.read(Files.write(root.resolve("searched"), content)).values()) {
      search(place + "!" + part.name(), part.content(), found);
    }
  }

  private static void search(String place, String text, List<String> found) {
    if (text.toLowerCase(Locale.ROOT).contains(MARKER)) {
      found.add(place);
    }
  }
}
