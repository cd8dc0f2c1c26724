package dev.tfbundle.cli.commands;

import dev.tfbundle.cli.output.Console;
import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.trust.TrustedKeys;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a command is given from outside. {@code programName} is the name it was started by. */
public record CommandContext(
    Environment environment,
    Console console,
    Supplier<TrustedKeys> trustedKeys,
    String programName) {
  public CommandContext(
      Environment environment, Console console, Supplier<TrustedKeys> trustedKeys) {
    this(environment, console, trustedKeys, "bundle");
  }

  boolean isCalledAsTheOldTool() {
    return programName.equalsIgnoreCase("terraform-bundle");
  }

  Path resolve(Path path) {
    return environment.resolve(path.toString()).normalize();
  }

  @Nullable Path resolveIfGiven(@Nullable Path path) {
    return path == null ? null : resolve(path);
  }
}
