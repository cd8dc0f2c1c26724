package dev.tfbundle.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.tfbundle.support.io.Disk;
import dev.tfbundle.support.io.Subprocess;
import dev.tfbundle.support.json.Json;
import dev.tfbundle.terraform.model.Tool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Real programs on PATH. */
public final class Programs {
  private static final Map<Tool, byte[]> ZIPPED = new ConcurrentHashMap<>();

  private Programs() {}

  public static Optional<Path> find(String name) {
    return Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
        .map(directory -> Path.of(directory, name))
        .filter(file -> Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst();
  }

  /** Skips the test if the program is not installed. */
  public static String require(Object name) {
    Optional<Path> program = find(name.toString());
    assumeTrue(program.isPresent(), name + " is not on PATH");
    return program.orElseThrow().toString();
  }

  public static String version(Tool tool) throws IOException {
    Map<String, String> variables =
        Map.of("CHECKPOINT_DISABLE", "1", "PATH", System.getenv("PATH"));
    String output =
        Subprocess.run(
                List.of(require(tool), "version", "-json"),
                Path.of("."),
                variables,
                Duration.ofMinutes(1))
            .output();
    return Json.parse(output, "version").get("terraform_version").string();
  }

  /** The installed tool as a release zip. */
  public static byte[] zipped(Tool tool) {
    Path program = Path.of(require(tool));
    return ZIPPED.computeIfAbsent(
        tool,
        unused -> Zips.of(Zips.program(tool.toString(), Disk.read(program, Integer.MAX_VALUE))));
  }

  /** Real tar, or a skip if it or the compressor that {@code flags} choose is not installed. */
  public static String requireTar(String flags) {
    require(flags.contains("J") ? "xz" : flags.contains("j") ? "bzip2" : "gzip");
    return require("tar");
  }

  /** A program or directory that a variable names, or a skip. */
  public static Path requireFrom(String variable) {
    String path = System.getenv(variable);
    assumeTrue(path != null, variable + " is not set");
    return Path.of(path);
  }
}
