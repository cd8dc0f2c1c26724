package dev.tfbundle.cli;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.trust.Anchors;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a command is given from outside. {@code programName} is the name it was started by. */
public record Context(
    Environment environment, Console console, Supplier<Anchors> anchors, String programName) {
  public Context(Environment environment, Console console, Supplier<Anchors> anchors) {
    this(environment, console, anchors, "bundle");
  }

  boolean standsInForTheOldTool() {
    return programName.equalsIgnoreCase("terraform-bundle");
  }

  Path resolve(Path path) {
    return environment.resolve(path.toString()).normalize();
  }

  @Nullable Path resolveIfGiven(@Nullable Path path) {
    return path == null ? null : resolve(path);
  }
}
