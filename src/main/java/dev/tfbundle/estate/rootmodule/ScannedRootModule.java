package dev.tfbundle.estate.rootmodule;

import dev.tfbundle.estate.DiscoveredRootModule;
import dev.tfbundle.estate.sources.ModuleLocator;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Core;
import java.util.List;

/** A root module as its own core reads it. {@code locator} is the one that found its modules. */
public record ScannedRootModule<L extends ModuleLocator>(
    DiscoveredRootModule root,
    RootModule module,
    CoreVersionPinFinder.Found pins,
    CoreChoice choice,
    L locator) {
  public Core core() {
    return choice.core();
  }

  /** The choice among other cores, such as those of another platform. */
  public CoreChoice choiceAmong(List<Core> cores) {
    return CoreChoice.of(core().tool(), cores, null, pins.pins(), module.coreDemands());
  }

  /** Warns of each pin that is not followed. */
  public void warnOfPins(Reporter reporter) {
    pins.warnings()
        .forEach(
            warning ->
                reporter.warn("A file that pins core cannot be followed", module.name(), warning));
    for (CoreVersionPin pin : choice.unmet()) {
      reporter.warn(
          "The core that the code pins is not used",
          module.name(),
          pin.at()
              + " pins core "
              + MessageText.quote(pin.versions().toString())
              + ", and the bundle has no such core"
              + (module.coreDemands().isEmpty() ? "" : " that the code's required_version allows")
              + ". "
              + core()
              + " is used instead.");
    }
  }
}
