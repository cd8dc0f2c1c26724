package dev.tfbundle.benchmark;

import dev.tfbundle.support.io.Subprocess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs shell commands in one directory, and keeps each one's times and peak memory by name. */
final class Stopwatch {
  private final Path directory;
  private final Map<String, String> variables;
  private final Map<String, List<Double>> seconds = new LinkedHashMap<>();
  private final Map<String, List<Double>> megabytes = new HashMap<>();

  Stopwatch(Path directory, Map<String, String> variables) {
    this.directory = directory;
    this.variables = variables;
  }

  /** Runs a step that is not timed, and returns what it printed. Any failure ends the benchmark. */
  String run(String script) throws IOException {
    return execute(List.of("sh", "-ec", script));
  }

  void time(String name, String script) throws IOException {
    // Otherwise this run would pay for writing out what the last one left in memory.
    run("sync");
    time(name, List.of("sh", "-ec", script));
  }

  void time(String name, List<String> command) throws IOException {
    long start = System.nanoTime();
    execute(
        Stream.concat(Stream.of("/usr/bin/time", "-f", "%M", "-o", "peak"), command.stream())
            .toList());
    seconds
        .computeIfAbsent(name, unused -> new ArrayList<>())
        .add((System.nanoTime() - start) / 1e9);
    megabytes
        .computeIfAbsent(name, unused -> new ArrayList<>())
        .add(Long.parseLong(Files.readString(directory.resolve("peak")).strip()) * 1024 / 1e6);
    System.err.printf("  %s: %.2f s%n", name, seconds.get(name).get(seconds.get(name).size() - 1));
  }

  private String execute(List<String> command) throws IOException {
    Subprocess.Result result =
        Subprocess.run(command, directory, variables, Duration.ofMinutes(20));
    if (result.status() != 0) {
      throw new IOException(command + " failed:\n" + result.errors() + result.output());
    }
    return result.output();
  }

  boolean has(String name) {
    return seconds.containsKey(name);
  }

  double median(String name) {
    return seconds.get(name).stream().sorted().toList().get(seconds.get(name).size() / 2);
  }

  double peak(String name) {
    return Collections.max(megabytes.get(name));
  }

  void print() {
    System.out.printf("%n%-40s %5s %9s %17s %9s%n", "", "runs", "median s", "range s", "peak MB");
    seconds.forEach(
        (name, all) ->
            System.out.printf(
                "%-40s %5d %9.3f %8.3f-%-8.3f %9.0f%n",
                name,
                all.size(),
                median(name),
                Collections.min(all),
                Collections.max(all),
                peak(name)));
  }
}
