package dev.tfbundle.site.run;

import dev.tfbundle.estate.TfDataDirectory;
import dev.tfbundle.estate.sources.Servability;
import dev.tfbundle.site.relock.OfflineRootModule;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import java.util.ArrayList;
import java.util.List;

/** Places a root module's modules in it when the server cannot answer for all of them. */
record UnservableModuleInstaller(
    OfflineRootModule root, Environment environment, Reporter reporter) {
  void place(boolean upgrade) {
    TfDataDirectory data = TfDataDirectory.of(environment);
    List<String> toPlace = new ArrayList<>();
    for (OfflineRootModule.Download download : root.downloads()) {
      String reason = download.whyNotServed().map(Servability.Unservable::reason).orElse(null);
      if (reason == null) {
        continue;
      }
      String fact =
          "The module at " + download.call().at() + " cannot be served, because " + reason;
      if (download.byTerragrunt() || !root.runsInPlace()) {
        reporter.warn(
            fact
                + ". Terragrunt works in a copy that has no .terraform/modules, so it will be"
                + " fetched from its own host.");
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
    root.placeModules(data);
    reporter.note(
        "Placed "
            + MessageText.count(root.downloads().size(), "module")
            + " in "
            + data.modules()
            + ", since the source at "
            + MessageText.list(toPlace.stream().distinct().toList())
            + " cannot be served.");
  }
}
