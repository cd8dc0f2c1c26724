package dev.tfbundle.cli.output;

import dev.tfbundle.site.relock.LockCommandRunner;
import dev.tfbundle.site.relock.LockResult;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.lockfile.LockFile;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What {@code lock} prints: each root module where there are few, and a total where there are
 * several.
 */
public record LockView(
    LockCommandRunner.Report report, boolean check, Environment environment, Console console) {
  private static final int MOST_IN_FULL = 10;
  private static final int NAMES_SHOWN = 3;

  /** Returns the total where it belongs after the errors. */
  public Optional<String> print() {
    List<LockResult> results = report.results();
    if (results.size() + report.failures().places().size() <= MOST_IN_FULL) {
      results.forEach(this::print);
    }
    if (check) {
      note(
          LockResult::neededToActivate,
          "\"bundle run\" needs no lock step. With activate.sh, run \"bundle lock\" first in ");
      note(
          LockResult::neededForReadOnly,
          "For init -lockfile=readonly, run \"bundle lock\" first in ");
    }
    Set<String> failed = report.failures().places();
    int all = results.size() + failed.size();
    String leftOut =
        report.leftOut() == 0 ? "" : " Left out with a warning: " + report.leftOut() + ".";
    if (!failed.isEmpty()) {
      return all == 1
          ? Optional.empty()
          : Optional.of(
              failed.size()
                  + " of "
                  + all
                  + " root modules failed: "
                  + MessageText.abridge(failed, NAMES_SHOWN)
                  + "."
                  + leftOut
                  + "\nTo skip a folder, use -exclude=GLOB.");
    }
    if (all + report.leftOut() > 1) {
      console.print(total(results) + leftOut);
    }
    return Optional.empty();
  }

  private String total(List<LockResult> results) {
    String all = MessageText.count(results.size(), "root module");
    if (!check) {
      return "Wrote "
          + MessageText.count(results.stream().filter(LockResult::changed).count(), "lock file")
          + " and installed "
          + MessageText.count(
              results.stream().mapToLong(LockResult::modulesFromBundle).sum(), "module")
          + ", in "
          + all
          + ".";
    }
    List<String> uncertain = names(result -> !result.isCertain());
    return "Checked "
        + all
        + ": "
        + (uncertain.isEmpty()
            ? "the bundle has all that they need" + apartFromExternal(results) + "."
            : "nothing is known to be missing, but some of the code of "
                + uncertain.size()
                + " cannot be known: "
                + MessageText.abridge(uncertain, NAMES_SHOWN)
                + ".");
  }

  private void print(LockResult result) {
    console.print(
        environment.display(result.directory()) + ": " + (check ? verdict(result) : work(result)));
    if (check && result.core() != null) {
      console.print("  " + result.core());
    }
    result.versions().forEach((address, version) -> console.print("  " + address + " " + version));
  }

  private static String verdict(LockResult result) {
    return result.isCertain()
        ? "the bundle has all that it needs" + apartFromExternal(List.of(result))
        : "some of its code cannot be known; the bundle has what the rest needs";
  }

  private static String apartFromExternal(List<LockResult> results) {
    return results.stream().allMatch(result -> result.external().isEmpty())
        ? ""
        : ", apart from what is external";
  }

  private static String work(LockResult result) {
    String unchanged = result.lock().providers().isEmpty() ? "needs no " : "kept ";
    return (result.changed() ? "wrote " : unchanged)
        + LockFile.NAME
        + (result.modulesFromBundle() == 0
            ? ""
            : ", and installed " + MessageText.count(result.modulesFromBundle(), "module"));
  }

  private void note(Predicate<LockResult> affected, String opening) {
    List<String> names = names(affected);
    if (!names.isEmpty()) {
      console.note(opening + MessageText.abridge(names, NAMES_SHOWN) + ".");
    }
  }

  private List<String> names(Predicate<LockResult> which) {
    return report.results().stream()
        .filter(which)
        .map(result -> environment.display(result.directory()))
        .toList();
  }
}
