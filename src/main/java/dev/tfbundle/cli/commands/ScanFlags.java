package dev.tfbundle.cli.commands;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.format.manifest.ExternalPrefixes;
import dev.tfbundle.format.manifest.ScanSettings;
import dev.tfbundle.site.relock.OfflineBundle;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The flags that say which of the user's folders count, and how they are read. */
final class ScanFlags {
  @Option(
      names = "-exclude",
      paramLabel = "GLOB",
      order = 30,
      description = "Leave out these folders, and all under them. Repeatable.")
  List<String> excludes = new ArrayList<>();

  @Option(
      names = "-test-directory",
      paramLabel = "DIR",
      order = 30,
      description = "Read each root module's test files here too, besides \"tests\". Repeatable.")
  List<String> testDirectories = new ArrayList<>();

  ScanSettings settings(ExternalPrefixes external) {
    try {
      return new ScanSettings(new TreeSet<>(testDirectories), external);
    } catch (Failure failure) {
      throw new UsageFailure(failure.summary());
    }
  }

  ScanOptions options(
      OfflineBundle bundle,
      List<Path> directories,
      ExternalPrefixes external,
      Environment environment) {
    return bundle.options(
        exclusions(excludes, directories, environment), settings(external), environment);
  }

  /** A pattern counts from the working directory, and from each of the directories with code. */
  static Exclusions exclusions(
      List<String> patterns, List<Path> directories, Environment environment) {
    return Exclusions.of(
        patterns,
        Stream.concat(Stream.of(environment.workingDirectory()), directories.stream()).toList());
  }
}
