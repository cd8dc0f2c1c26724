package dev.tfbundle.cli;

import dev.tfbundle.support.Environment;
import dev.tfbundle.terraform.trust.Anchors;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a command is given from outside. */
public record Context(Environment environment, Console console, Supplier<Anchors> anchors) {
  Path resolve(Path path) {
    return environment.resolve(path.toString()).normalize();
  }

  @Nullable Path resolveIfGiven(@Nullable Path path) {
    return path == null ? null : resolve(path);
  }
}
