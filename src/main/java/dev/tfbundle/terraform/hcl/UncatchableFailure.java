package dev.tfbundle.terraform.hcl;

import dev.tfbundle.support.Failure;

/**
 * A failure that {@code try} and {@code can} must not hide, since the real tool may not fail there.
 */
public final class UncatchableFailure extends Failure {
  private static final long serialVersionUID = 1L;

  public UncatchableFailure(SourcePosition at, String message) {
    super(at.error(message).problems(), null);
  }

  public static boolean isBehind(Failure failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (cause instanceof UncatchableFailure) {
        return true;
      }
    }
    return false;
  }
}
