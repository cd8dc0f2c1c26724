package dev.tfbundle.support;

/** A failure that is no fault of the code being read, and that no rule may skip. */
public final class FatalFailure extends Failure {
  private static final long serialVersionUID = 1L;

  public FatalFailure(Failure cause) {
    super(cause.problems(), cause);
  }
}
