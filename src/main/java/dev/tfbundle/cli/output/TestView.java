package dev.tfbundle.cli.output;

import dev.tfbundle.estate.rootmodule.RootModuleFailures;
import dev.tfbundle.site.run.MissingItemsReport;
import dev.tfbundle.site.test.BundleTester;
import dev.tfbundle.site.test.RootModuleTestResult;
import dev.tfbundle.site.test.RootModuleTestResult.Verdict;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.SecretMasker;
import dev.tfbundle.support.json.JsonWriter;
import dev.tfbundle.terraform.model.Platform;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** What {@code test} prints. */
public record TestView(BundleTester.Report report, Environment environment, Console console) {
  private static final int NAMES_SHOWN = 3;

  public void print() {
    for (List<RootModuleTestResult> group : byCause(Verdict.FAILED)) {
      console.print("FAILED " + nameOf(group.get(0)) + ": " + group.get(0).reason());
      group.stream()
          .skip(1)
          .forEach(result -> console.print("FAILED " + nameOf(result) + ": the same."));
    }
    for (List<RootModuleTestResult> group : byCause(Verdict.SKIPPED)) {
      console.print(
          "SKIPPED "
              + MessageText.abridge(group.stream().map(this::nameOf).toList(), NAMES_SHOWN)
              + ": "
              + group.get(0).reason());
    }
    if (report.coreOnPath() != null) {
      console.print(
          "The bundle has no core for this machine, so "
              + report.coreOnPath()
              + " from PATH was used.");
    }
    if (!report.otherPlatforms().isEmpty()) {
      console.print(
          "init ran for "
              + Platform.ofThisMachine()
              + ". "
              + MessageText.list(report.otherPlatforms())
              + " cannot run here, and was only checked as \"bundle lock -check\" does.");
    }
    console.print(
        MessageText.count(report.results().size(), "root module")
            + ": "
            + count(Verdict.PASSED)
            + " passed, "
            + count(Verdict.FAILED)
            + " failed, "
            + count(Verdict.SKIPPED)
            + " skipped.");
  }

  /** Why the command fails, if it does. */
  public Optional<String> failure() {
    if (count(Verdict.FAILED) > 0) {
      return Optional.of(
          count(Verdict.FAILED)
              + " of "
              + MessageText.count(report.results().size(), "root module")
              + " failed.");
    }
    return count(Verdict.PASSED) == 0
        ? Optional.of("No root module was tested.")
        : Optional.empty();
  }

  public void reportMissing(boolean adviseOfFlag) {
    List<String> lines = MissingItemsReport.lines(report.missingDependencies());
    if (count(Verdict.FAILED) > 0 && !lines.isEmpty()) {
      console.warn(
          "The bundle lacks:\n- "
              + String.join("\n- ", lines)
              + (adviseOfFlag ? "\n-write-missing=missing.hcl writes a config for these." : ""));
    }
    if (!report.blocked().isEmpty()) {
      MissingItemsReport.reportBlocked(report.blocked(), console);
    }
  }

  public Object toJson(List<String> problems) {
    return JsonWriter.object(
        "ok",
        problems.isEmpty(),
        "problems",
        problems.stream().map(SecretMasker::scrub).toList(),
        "configurations",
        report.results().stream().map(TestView::toJson).toList(),
        "checked_platforms",
        report.otherPlatforms(),
        "blocked",
        report.blocked());
  }

  private static Object toJson(RootModuleTestResult result) {
    return JsonWriter.object(
        "directory",
        result.directory(),
        "core",
        result.core() == null ? null : result.core().version(),
        "result",
        result.verdict(),
        "reason",
        SecretMasker.scrub(result.reason()));
  }

  private Collection<List<RootModuleTestResult>> byCause(Verdict verdict) {
    return report.results().stream()
        .filter(result -> result.verdict() == verdict)
        .collect(
            Collectors.groupingBy(
                result -> RootModuleFailures.causeOf(result.reason(), List.of(nameOf(result))),
                LinkedHashMap::new,
                Collectors.toList()))
        .values();
  }

  private long count(Verdict verdict) {
    return report.results().stream().filter(result -> result.verdict() == verdict).count();
  }

  private String nameOf(RootModuleTestResult result) {
    return environment.display(result.directory());
  }
}
