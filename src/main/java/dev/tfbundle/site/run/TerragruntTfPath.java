package dev.tfbundle.site.run;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.discovery.FolderSearch;
import dev.tfbundle.estate.discovery.TerragruntBinarySettings;
import dev.tfbundle.site.relock.WorkingDirectoryModules;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.support.Reporter;
import dev.tfbundle.support.io.ProgramSearch;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Terragrunt prefers any {@code tofu} on PATH, and would so bypass a bundle for Terraform. */
final class TerragruntTfPath {
  private static final String VARIABLE = "TG_TF_PATH";

  private TerragruntTfPath() {}

  /**
   * The variable that names Terraform, unless the user has chosen: it would beat their {@code
   * terraform_binary}.
   */
  static Map<String, String> variables(
      Tool tool, UserCommand command, Environment environment, Reporter reporter) {
    if (tool != Tool.TERRAFORM
        || command.tool().isPresent()
        || environment.get(VARIABLE, "TERRAGRUNT_TFPATH").isPresent()
        || ProgramSearch.find(Tool.OPENTOFU.toString(), environment).isEmpty()) {
      return Map.of();
    }
    Map<Path, Optional<String>> units =
        IgnoredFailures.ifReadable(
                () ->
                    TerragruntBinarySettings.of(
                        new FolderSearch.Finder(
                                Exclusions.NONE, environment, WorkingDirectoryModules.MOST_FOLDERS)
                            .under(command.directory(environment), ""),
                        Exclusions.NONE,
                        environment))
            .orElse(Map.of());
    if (units.values().stream().flatMap(Optional::stream).allMatch(tool.toString()::equals)) {
      return Map.of(VARIABLE, tool.toString());
    }
    List<String> unnamed =
        units.entrySet().stream()
            .filter(unit -> unit.getValue().isEmpty())
            .map(unit -> environment.display(unit.getKey()))
            .toList();
    if (!unnamed.isEmpty()) {
      reporter.warn(
          "Some units set terraform_binary, so "
              + VARIABLE
              + " is left unset. Terragrunt will run the tofu on PATH, and not Terraform, in "
              + MessageText.abridge(unnamed, 3)
              + ".");
    }
    return Map.of();
  }
}
