package dev.tfbundle.terraform.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The tool that will use a bundle, and what its version can do. No version means a current one. */
public record Core(Tool tool, @Nullable Version version) {
  public boolean isAtLeast(int major, int minor, int patch) {
    return version == null || version.isAtLeast(major, minor, patch);
  }

  /** Terraform 0.10 to 0.12: flat plugins, no source addresses and looser constraints. */
  public boolean isLegacy() {
    return !isAtLeast(0, 13, 0);
  }

  public boolean readsLockFiles() {
    return isAtLeast(0, 14, 0);
  }

  /** From 1.12 OpenTofu has a block of its own, and may skip one meant for Terraform. */
  public boolean enforcesRequiredVersion() {
    return tool == Tool.TERRAFORM || !isAtLeast(1, 12, 0);
  }

  /** Whether a module's source and version may use variables and locals. */
  public boolean computesSources() {
    return isAtLeast(1, tool == Tool.OPENTOFU ? 8 : 15, 0);
  }

  /** The major plugin protocols that it speaks. */
  public List<String> protocols() {
    if (isAtLeast(1, 0, 3)) {
      return List.of("5", "6");
    }
    return List.of(isAtLeast(0, 12, 0) ? "5" : "4");
  }

  /** Whether it can run a provider with these protocols. Unknown ones pass. */
  public boolean speaks(List<String> offered) {
    return version == null
        || offered.isEmpty()
        || offered.stream()
            .anyMatch(protocol -> protocols().contains(protocol.replaceFirst("\\..*", "")));
  }

  /** Reads a provider constraint as this version would. */
  public VersionFilter constraint(String text) {
    return isLegacy() ? new LooseConstraints(text, isAtLeast(0, 11, 11)) : Constraints.parse(text);
  }

  @Override
  public String toString() {
    return tool.title() + (version == null ? "" : " " + version);
  }
}
