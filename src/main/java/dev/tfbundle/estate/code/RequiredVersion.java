package dev.tfbundle.estate.code;

import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.BodyItem;
import dev.tfbundle.terraform.model.Constraints;
import dev.tfbundle.terraform.model.Core;
import dev.tfbundle.terraform.model.LooseConstraints;
import dev.tfbundle.terraform.model.Version;
import java.util.List;
import java.util.Optional;

/** A {@code required_version}, or the version in an OpenTofu {@code language} block. */
public record RequiredVersion(BodyItem constraint, boolean inLanguageBlock) {
  /** A sentence if the core does not meet it. */
  public Optional<String> versionWarningFor(Core core) {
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
            + MessageText.quote(constraint.string())
            + ", and the bundle has "
            + core
            + ".");
  }

  /** Whether {@code init} fails where it is not met. */
  public boolean binds(Core core) {
    return inLanguageBlock || core.enforcesRequiredVersion();
  }

  /**
   * The demands in a config's stricter spelling. A {@code language} block binds in place of the
   * others.
   */
  public static Constraints pool(List<RequiredVersion> demands) {
    boolean language = demands.stream().anyMatch(RequiredVersion::inLanguageBlock);
    Constraints pooled = language ? Constraints.parse(">= 1.12.0") : Constraints.ANY;
    for (RequiredVersion demand : demands) {
      if (demand.inLanguageBlock == language) {
        pooled = pooled.and(demand.constraint.parse(RequiredVersion::strictly));
      }
    }
    return pooled;
  }

  public static Constraints strictly(String loose) {
    // With one number, a loose "~>" sets no upper bound.
    return Constraints.parse(
        loose
            .replaceAll("\\s", "")
            .replaceAll("(^|[,=<>])v", "$1")
            .replaceAll("~>([0-9]+)(?=,|$)", ">=$1"));
  }
}
