package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.MessageText;
import dev.tfbundle.terraform.hcl.EnvironmentValueTracker;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.SourcePosition;
import java.util.Optional;

/** A file that a function needs is not there, as is usual for one that holds secrets. */
final class MissingFileFailure extends Failure {
  private static final long serialVersionUID = 1L;

  private final transient Expr.Unknown value;

  MissingFileFailure(SourcePosition at, String name) {
    super(
        at
            + ": The file "
            + MessageText.quote(name)
            + " was not found. Add it, or correct the path.");
    this.value =
        new Expr.Unknown(at, "it needs the file " + MessageText.quote(name) + ", which is missing");
  }

  /** For a call whose first argument names the file. */
  static MissingFileFailure of(TerragruntFunctionArguments arguments) {
    return new MissingFileFailure(
        arguments.at(), EnvironmentValueTracker.masked((Expr.Literal) arguments.get(0)));
  }

  /** An unknown value that names the file, if a missing one caused this failure. */
  static Optional<Expr.Unknown> behind(Failure failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof MissingFileFailure missing) {
        return Optional.of(missing.value);
      }
    }
    return Optional.empty();
  }
}
