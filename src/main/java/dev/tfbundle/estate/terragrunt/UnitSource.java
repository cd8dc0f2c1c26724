package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.estate.sources.CheckedModuleSource;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.SourcePosition;
import dev.tfbundle.terraform.modulesource.LocalGitCommitSource;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a unit's {@code terraform.source}, or a stack's {@code source}, names. */
public sealed interface UnitSource {
  SourcePosition at();

  /** A directory of the estate or of a downloaded package, with any {@code //subdir} applied. */
  record Directory(SourcePosition at, Path path) implements UnitSource {}

  /**
   * A source as a module call would write it. Only a {@code tfr://} one has a version, and only
   * {@code tfr:///} uses the default registry.
   */
  record Remote(
      SourcePosition at,
      CheckedModuleSource text,
      @Nullable CheckedModuleSource version,
      boolean usesDefaultRegistry)
      implements UnitSource {
    Remote(SourcePosition at, CheckedModuleSource text) {
      this(at, text, null, false);
    }

    public String source() {
      return text.text();
    }
  }

  /** A commit of the user's own repository, as in {@code git::../..//modules/m?ref=COMMIT}. */
  record Commit(SourcePosition at, LocalGitCommitSource commit) implements UnitSource {}

  /** One that takes running something to know. {@code cause} never quotes a value. */
  record Unknown(SourcePosition at, String cause) implements UnitSource {
    /**
     * Fails if an unset variable is the cause: Terragrunt stops there too, and it is easily fixed.
     */
    public void refuseUnsetVariable(String subject) {
      Optional<String> variable = EnvironmentValueTracker.unsetVariable(cause);
      if (variable.isPresent()) {
        throw at.error(
            subject
                + " cannot be known: "
                + cause
                + ". Set "
                + variable.get()
                + " as you do when you run Terragrunt.");
      }
    }
  }
}
