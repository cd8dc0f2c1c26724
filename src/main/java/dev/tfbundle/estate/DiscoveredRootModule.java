package dev.tfbundle.estate;

import dev.tfbundle.estate.terragrunt.TerragruntUnit;
import dev.tfbundle.support.Failure;
import java.nio.file.Path;

/** A root module that was found, and is not read yet. */
public sealed interface DiscoveredRootModule {
  Path directory();

  /** Whether it looks like a fixture or an example, whose faults are only warnings. */
  default boolean isOptional() {
    return false;
  }

  /** A folder of {@code .tf} files. */
  record Plain(Path directory, boolean isOptional) implements DiscoveredRootModule {}

  /** A Terraform Stack. */
  record Stack(Path directory) implements DiscoveredRootModule {}

  /** A Terragrunt unit. */
  record OfUnit(TerragruntUnit unit) implements DiscoveredRootModule {
    @Override
    public Path directory() {
      return unit.directory();
    }
  }

  /** A folder that cannot be listed, or a Terragrunt stack whose units are not known. */
  record Unreadable(Path directory, Failure reason) implements DiscoveredRootModule {}
}
