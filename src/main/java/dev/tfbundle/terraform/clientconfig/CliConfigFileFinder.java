package dev.tfbundle.terraform.clientconfig;

import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the CLI config files where the chosen tool looks for them. */
record CliConfigFileFinder(List<Path> files, Path directory) {
  static CliConfigFileFinder find(Environment environment, Tool tool, Reporter reporter) {
    boolean windows = environment.isWindows();
    Path base =
        windows ? environment.path("APPDATA").orElseGet(environment::home) : environment.home();
    Path directory = base.resolve(windows ? "terraform.d" : ".terraform.d");
    List<Path> mainFiles =
        new ArrayList<>(List.of(base.resolve(windows ? "terraform.rc" : ".terraformrc")));
    if (tool == Tool.OPENTOFU) {
      mainFiles.add(0, base.resolve(windows ? "tofu.rc" : ".tofurc"));
      Optional<Path> xdg =
          environment.path("XDG_CONFIG_HOME").map(home -> home.resolve("opentofu"));
      xdg.ifPresent(home -> mainFiles.add(home.resolve("tofurc")));
      directory = Files.exists(directory) ? directory : xdg.orElse(directory);
    }
    Optional<Path> override = environment.path("TF_CLI_CONFIG_FILE", "TERRAFORM_CONFIG");
    if (override.isPresent()) {
      if (Files.exists(override.get())) {
        return new CliConfigFileFinder(
            withoutDirectories(Stream.of(override.get()), reporter), directory);
      }
      reporter.warn("The CLI config file " + override.get() + " does not exist.");
      return new CliConfigFileFinder(List.of(), directory);
    }
    Stream<Path> extras =
        Disk.children(directory).stream()
            .filter(file -> Disk.name(file).matches(".*\\.tfrc(\\.json)?"));
    return new CliConfigFileFinder(
        withoutDirectories(
            Stream.concat(mainFiles.stream().filter(Files::exists).limit(1), extras), reporter),
        directory);
  }

  /** Docker makes a directory when it is told to mount a file that does not exist. */
  private static List<Path> withoutDirectories(Stream<Path> paths, Reporter reporter) {
    List<Path> files = new ArrayList<>();
    paths.forEach(
        path -> {
          if (Files.isDirectory(path)) {
            reporter.warn("The CLI config file " + path + " is a directory, so it is not read.");
          } else {
            files.add(path);
          }
        });
    return files;
  }
}
