package dev.tfbundle.pack;

import dev.tfbundle.pack.config.CoreVersions;
import dev.tfbundle.pack.versions.VersionChoice;
import dev.tfbundle.pack.versions.VersionResolver;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.NotFoundFailure;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import java.util.List;
import java.util.Optional;

/**
 * Picks the cores to bundle: those that the user names and, for {@code auto}, those that the code
 * asks for.
 */
record CoreSelection(BuildSettings settings, VersionResolver resolver, Reporter reporter) {
  List<VersionChoice> choose(RootModuleLoader configurations, Problems problems) {
    CoreVersions asked = settings.coreVersions();
    List<VersionChoice> choices = problems.map(asked.constraints(), this::choose);
    if (asked.auto()) {
      configurations
          .wantedCores()
          .forEach(
              (wanted, roots) ->
                  problems.attempt(() -> chooseFor(wanted, roots).ifPresent(choices::add)));
      if (choices.isEmpty()) {
        problems.attempt(() -> choices.add(choose(Constraints.ANY)));
      }
    }
    return choices;
  }

  private VersionChoice choose(Constraints wanted) {
    return resolver.chooseCore(settings.tool(), wanted, settings.platforms());
  }

  private Optional<VersionChoice> chooseFor(Constraints wanted, List<String> roots) {
    String reason;
    try {
      VersionChoice choice = choose(wanted);
      if (new Core(settings.tool(), choice.version()).readsLockFiles()) {
        return Optional.of(choice);
      }
      reason = "Root modules need Terraform 0.14 or later.";
    } catch (Failure failure) {
      if (!failure.involves(NotFoundFailure.class)) {
        throw failure;
      }
      reason = failure.summary();
    }
    reporter.warn(
        "No core is bundled for "
            + MessageText.quote(wanted.toString())
            + ", which "
            + MessageText.abridge(roots, 3)
            + " asks for. "
            + reason);
    return Optional.empty();
  }
}
