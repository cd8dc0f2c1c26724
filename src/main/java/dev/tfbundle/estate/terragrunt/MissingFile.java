package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.EnvironmentValues;
import dev.tfbundle.terraform.hcl.Expr;
import dev.tfbundle.terraform.hcl.Position;
import java.util.Optional;

/** A file that a function needs is not there, as is usual for one that holds secrets. */
final class MissingFile extends Failure {
  private static final long serialVersionUID = 1L;

  private final transient Expr.Unknown value;

  MissingFile(Position at, String name) {
    super(at + ": The file " + Words.quote(name) + " was not found. Add it, or correct the path.");
    this.value =
        new Expr.Unknown(at, "it needs the file " + Words.quote(name) + ", which is missing");
  }

  /** For a call whose first argument names the file. */
  static MissingFile of(Arguments arguments) {
    return new MissingFile(
        arguments.at(), EnvironmentValues.masked((Expr.Literal) arguments.get(0)));
  }

  /** An unknown value that names the file, if a missing one caused this failure. */
  static Optional<Expr.Unknown> behind(Failure failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof MissingFile missing) {
        return Optional.of(missing.value);
      }
    }
    return Optional.empty();
  }
}
