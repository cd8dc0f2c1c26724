package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.ScanOptions;
import dev.tfbundle.estate.code.ModuleFileSelector;
import dev.tfbundle.estate.terragrunt.TerragruntReader;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.Disk;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Warns of code that lies beside what a scan reads. */
record ScanWarnings(
    List<CodeFolder> listed, Set<Path> roots, ScanOptions options, Reporter reporter) {
  // A hidden folder may be a cache of any size.
  private static final int MOST_HIDDEN_FOLDERS = 5000;

  /** Test files in a folder of a root module that no {@code -test-directory} names. */
  void ofTestFiles() {
    Set<Path> modules =
        listed.stream()
            .filter(CodeFolder::hasCode)
            .map(CodeFolder::path)
            .collect(Collectors.toSet());
    for (CodeFolder folder :
        listed.stream()
            .filter(each -> ModuleFileSelector.hasTests(each.files()) && !each.hasCode())
            .toList()) {
      Path owner = folder.path();
      while (owner != null && !modules.contains(owner)) {
        owner = owner.getParent();
      }
      if (owner != null
          && roots.contains(owner)
          && !options.testDirectories().contains(Disk.relative(owner, folder.path()))) {
        String shown = options.environment().display(folder.path());
        reporter.warn(
            "Test files are in a folder that no -test-directory names",
            shown,
            "The test files in "
                + shown
                + " are not read, so the modules and providers that they need are not counted. Add"
                + " -test-directory="
                + Disk.relative(owner, folder.path())
                + ".");
      }
    }
  }

  /** Terragrunt runs the units in hidden folders too. */
  void ofHiddenUnits(List<CodeFolder> searched) {
    Set<Path> known = listed.stream().map(CodeFolder::path).collect(Collectors.toSet());
    Deque<Path> hidden = new ArrayDeque<>();
    searched.forEach(folder -> hidden.addAll(folder.hidden()));
    while (!hidden.isEmpty()) {
      Path top = hidden.remove();
      List<CodeFolder> below =
          options.exclusions().covers(top)
              ? List.of()
              : IgnoredFailures.ifReadable(
                      () ->
                          new CodeFolderWalker(
                                  options.exclusions(), options.environment(), MOST_HIDDEN_FOLDERS)
                              .under(top))
                  .orElse(List.of());
      below.forEach(folder -> hidden.addAll(folder.isBehindLink() ? List.of() : folder.hidden()));
      List<String> units =
          below.stream()
              .filter(
                  folder ->
                      TerragruntReader.hasUnitFile(folder.files())
                          || TerragruntReader.hasStackFile(folder.files()))
              .map(CodeFolder::path)
              .filter(path -> !known.contains(path) && !options.exclusions().covers(path))
              .map(options.environment()::display)
              .toList();
      if (!units.isEmpty()) {
        String shown = options.environment().display(top);
        reporter.warn(
            "Terragrunt units in a hidden folder are not read",
            shown,
            "Terragrunt would run "
                + MessageText.abridge(units, 3)
                + ", but hidden folders are not searched. Name "
                + shown
                + " itself, or exclude it.");
      }
    }
  }
}
