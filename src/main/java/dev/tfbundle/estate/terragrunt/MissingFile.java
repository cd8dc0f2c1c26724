package dev.tfbundle.estate.terragrunt;

import dev.tfbundle.support.Failure;
import dev.tfbundle.support.Words;
import dev.tfbundle.terraform.hcl.Position;

/** A file that a function needs is not there, as is usual for one that holds secrets. */
final class MissingFile extends Failure {
  private static final long serialVersionUID = 1L;

  MissingFile(Position at, String name) {
    super(at + ": The file " + Words.quote(name) + " was not found. Add it, or correct the path.");
  }

  static boolean caused(Failure failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof MissingFile) {
        return true;
      }
    }
    return false;
  }
}
