package dev.tfbundle.support;

/** A sure answer that something does not exist, as opposed to a failure to find out. */
public final class NotFoundFailure extends Failure {
  private static final long serialVersionUID = 1L;

  public NotFoundFailure(String problem) {
    super(problem);
  }
}
