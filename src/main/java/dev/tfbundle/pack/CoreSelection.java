package dev.tfbundle.pack;

import dev.tfbundle.pack.config.CoreVersions;
import dev.tfbundle.pack.versions.Choice;
import dev.tfbundle.pack.versions.Resolver;
import dev.tfbundle.support.Failure;
import dev.tfbundle.support.NotFound;
import dev.tfbundle.support.Problems;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import java.util.List;
import java.util.Optional;

/**
 * Picks the cores to bundle: those that the user names and, for {@code auto}, those that the code
 * asks for.
 */
record CoreSelection(Settings settings, Resolver resolver, Reporter reporter) {
  List<Choice> choose(Configurations configurations, Problems problems) {
    CoreVersions asked = settings.coreVersions();
    List<Choice> choices = problems.map(asked.constraints(), this::choose);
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

  private Choice choose(Constraints wanted) {
    return resolver.chooseCore(settings.tool(), wanted, settings.platforms());
  }

  private Optional<Choice> chooseFor(Constraints wanted, List<String> roots) {
    String reason;
    try {
      Choice choice = choose(wanted);
      if (new Core(settings.tool(), choice.version()).readsLockFiles()) {
        return Optional.of(choice);
      }
      reason = "Root modules need Terraform 0.14 or later.";
    } catch (Failure failure) {
      if (!failure.involves(NotFound.class)) {
        throw failure;
      }
      reason = failure.summary();
    }
    reporter.warn(
        "No core is bundled for "
            + Words.quote(wanted.toString())
            + ", which "
            + Words.abridge(roots, 3)
            + " asks for. "
            + reason);
    return Optional.empty();
  }
}
