package dev.tfbundle.estate;

import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.Item;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.Version;
import java.util.Optional;

/** A {@code required_version}, or the version in an OpenTofu {@code language} block. */
public record CoreDemand(Item constraint, boolean inLanguageBlock) {
  /** A sentence if the core does not meet it. */
  public Optional<String> objectionTo(Core core) {
    if (inLanguageBlock && core.enforcesRequiredVersion()) {
      return Optional.of(
          constraint.at()
              + " is in a \"language\" block, which needs OpenTofu 1.12 or later, and the bundle"
              + " has "
              + core
              + ".");
    }
    Version version = core.version();
    if (version == null
        || constraint.parse(text -> new LooseConstraints(text, true)).allows(version.release())) {
      return Optional.empty();
    }
    return Optional.of(
        constraint.at()
            + " requires core "
            + Words.quote(constraint.string())
            + ", and the bundle has "
            + core
            + ".");
  }

  /** Whether {@code init} fails where it is not met. */
  public boolean binds(Core core) {
    return inLanguageBlock || core.enforcesRequiredVersion();
  }
}
