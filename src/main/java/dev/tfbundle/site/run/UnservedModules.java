package dev.tfbundle.site.run;

import dev.tfbundle.estate.ModuleCatalog;
import dev.tfbundle.estate.ModuleSource;
import dev.tfbundle.site.git.GitRepositories;
import dev.tfbundle.site.relock.WorkingRoot;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Places a root module's modules in it when the server cannot answer for all of them. */
record UnservedModules(WorkingRoot root, Environment environment, Reporter reporter) {
  void place(boolean upgrade) {
    boolean placeable =
        root.runsInPlace()
            && environment
                .get("TF_DATA_DIR")
                .filter(place -> !place.equals(".terraform"))
                .isEmpty();
    List<String> toPlace = new ArrayList<>();
    for (WorkingRoot.Download download : root.downloads()) {
      String reason = whyNotServed(download).orElse(null);
      if (reason == null) {
        continue;
      }
      String fact =
          "The module at " + download.call().at() + " cannot be served, because " + reason;
      if (download.byTerragrunt() || !placeable) {
        reporter.warn(
            fact
                + ". A copy in .terraform/modules would not be read here, so it will be fetched"
                + " from its own host.");
      } else if (upgrade) {
        reporter.warn(
            fact
                + ". So -upgrade will fetch it from its own host. Use \"bundle lock -upgrade\", and"
                + " then a plain init.");
      } else {
        toPlace.add(download.call().at().toString());
      }
    }
    if (toPlace.isEmpty()) {
      return;
    }
    try {
      root.placeModules();
    } catch (IOException e) {
      throw Failure.cannot("place the modules that cannot be served", e);
    }
    reporter.note(
        "Placed "
            + Words.count(root.downloads().size(), "module")
            + " in .terraform/modules, since the source at "
            + Words.list(toPlace.stream().distinct().toList())
            + " cannot be served.");
  }

  private static Optional<String> whyNotServed(WorkingRoot.Download download) {
    if (!(download.call().source() instanceof ModuleSource.Remote remote)) {
      return download.byTerragrunt()
          ? Optional.of("Terragrunt fetches tfr:// sources itself")
          : Optional.empty();
    }
    return GitRepositories.whyNotServable(download.module(), ModuleCatalog.refOf(remote));
  }
}
