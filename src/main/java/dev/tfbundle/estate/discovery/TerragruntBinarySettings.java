package dev.tfbundle.estate.discovery;

import dev.tfbundle.estate.Exclusions;
import dev.tfbundle.estate.terragrunt.TerragruntReader;
import dev.tfbundle.support.Environment;
import dev.tfbundle.support.IgnoredFailures;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.model.Tool;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Finds the Terragrunt units that name their own binary, with {@code terraform_binary}. */
public final class TerragruntBinarySettings {
  private TerragruntBinarySettings() {}

  /**
   * Each unit's folder, with its binary; empty if it names none, or has a fault. Stacks are not
   * expanded.
   */
  public static Map<Path, Optional<String>> of(
      FolderSearch search, Exclusions exclusions, Environment environment) {
    TerragruntReader terragrunt =
        new TerragruntReader(
            search.base(),
            environment,
            source -> {
              throw new IllegalStateException("No stack is expanded.");
            });
    Map<Path, Optional<String>> binaries = new TreeMap<>();
    for (CodeFolder folder : search.candidates()) {
      if (TerragruntReader.hasUnitFile(folder.files()) && !exclusions.covers(folder.path())) {
        Optional<Expr> value =
            IgnoredFailures.ifReadable(
                    () -> terragrunt.unit(folder.path()).setting("terraform_binary"))
                .flatMap(found -> found);
        binaries.put(
            folder.path(),
            value.map(name -> name instanceof Expr.Literal text ? text.text() : "?"));
      }
    }
    return binaries;
  }

  /**
   * The tool that a binary's name or path stands for, as in {@code /opt/tofu} or {@code
   * terraform_1.5.7}.
   */
  public static Optional<Tool> toolOf(String binary) {
    String name = binary.replaceFirst(".*[/\\\\]", "");
    return Stream.of(Tool.values())
        .filter(tool -> name.matches("(?i)" + tool + "([-_]?v?[0-9][0-9.]*)?(\\.exe)?"))
        .findFirst();
  }
}
